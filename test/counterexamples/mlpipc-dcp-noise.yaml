# waykeeper check, seed 1: mlpipc-dcp breaks noise.
# It moves between 7 and 8 ways for core 1, 7 and 8 ways for core 2, in 30 of 150 epochs under noise, and in 0 without.

version: 1
policy: mlpipc-dcp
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
          7.0421,
          5.5631,
          4.5771,
          3.8376,
          3.246,
          2.753,
          2.3305,
          1.9607,
          1.6321,
          1.3363,
          1.0674,
          0.82088,
          0.59335,
          0.38207,
          0.18487,
          0,
        ]
  - name: near-tie
    curves:
      cpi: 2
      mlp: 4
      dirty: 0
      apki: 300
      l1d: [20.2]
      l2: [10.1]
      llc:
        [
          7.0783,
          5.5779,
          4.5817,
          3.8367,
          3.242,
          2.7473,
          2.324,
          1.9541,
          1.6256,
          1.3303,
          1.0621,
          0.81651,
          0.58996,
          0.37975,
          0.18369,
          0,
        ]
set:
  plant.noise: 0.02
  check.shrinking: "60"
  check.transitions: "0"
  check.property: noise
epochs: 300
seed: 1
