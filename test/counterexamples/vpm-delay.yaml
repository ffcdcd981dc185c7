# waykeeper check, seed 1: vpm breaks delay.
# It cycles between 6 and 7 ways for core 1, 6 and 7 ways for core 2, period 4; it does not settle without the delay either.

version: 1
policy: vpm
cores:
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [0]
  - name: concave
    curves:
      cpi: 2
      mlp: 4
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc:
        [
          0.3561,
          0.054723,
          0.015036,
          0.0056186,
          0.0025325,
          0.0012923,
          0.00071851,
          0.0004242,
          0.00026088,
          0.00016444,
          0.00010456,
          0.000065802,
          0.000039828,
          0.000021897,
          0.0000091971,
          0,
        ]
  - name: near-tie
    curves:
      cpi: 2
      mlp: 4
      dirty: 0
      apki: 300
      l1d: [20.02]
      l2: [10.01]
      llc:
        [
          0.35512,
          0.054453,
          0.014939,
          0.0055756,
          0.0025108,
          0.0012802,
          0.00071133,
          0.00041973,
          0.00025801,
          0.00016257,
          0.00010333,
          0.000065013,
          0.000039341,
          0.000021624,
          0.0000090808,
          0,
        ]
set:
  plant.delay: 1
  check.shrinking: "60"
  check.transitions: "0"
  check.property: delay
epochs: 300
seed: 1
