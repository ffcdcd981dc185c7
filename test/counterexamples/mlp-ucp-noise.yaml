# waykeeper check, seed 1: mlp-ucp breaks noise.
# It moves between 7 and 9 ways for core 0, 7 and 9 ways for core 1, in 100 of 150 epochs under noise, and in 0 without.

version: 1
policy: mlp-ucp
cores:
  - name: concave
    curves:
      cpi: 1
      mlp: 1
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
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20.2]
      l2: [10.1]
      llc:
        [
          0.3465,
          0.052083,
          0.01409,
          0.005203,
          0.0023232,
          0.0011764,
          0.00064983,
          0.00038157,
          0.00023358,
          0.00014665,
          0.000092933,
          0.000058316,
          0.000035208,
          0.000019315,
          0.0000080976,
          0,
        ]
set:
  plant.noise: 0.02
  check.shrinking: "60"
  check.transitions: "0"
  check.property: noise
epochs: 300
seed: 1
