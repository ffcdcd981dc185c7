# waykeeper check, seed 1: min-load-imb breaks noise.
# It moves between 8 and 12 ways for core 0, 1 and 5 ways for core 1, in 20 of 150 epochs under noise, and in 0 without.

version: 1
policy: min-load-imb
cores:
  - name: flat
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [0]
  - name: near-tie
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20.02]
      l2: [10.01]
      llc: [0]
  - name: concave
    curves:
      cpi: 0.25
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [2]
      l2: [1]
      llc:
        [
          0.03561,
          0.0054723,
          0.0015036,
          0.00056186,
          0.00025325,
          0.00012923,
          0.000071851,
          0.00004242,
          0.000026088,
          0.000016444,
          0.000010456,
          0.0000065802,
          0.0000039828,
          0.0000021897,
          9.1971e-7,
          0,
        ]
  - name: flat
    curves:
      cpi: 0.5
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [6]
      l2: [3]
      llc: [0]
  - name: near-tie
    curves:
      cpi: 0.5
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [6.06]
      l2: [3.03]
      llc: [0]
machine:
  barriers: 10000000
set:
  plant.noise: 0.02
  check.shrinking: "60"
  check.transitions: "0"
  check.property: noise
epochs: 300
seed: 1
