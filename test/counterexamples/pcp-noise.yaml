# waykeeper check, seed 11: pcp breaks noise.
# It moves between 4 and 5 ways for core 0, in 22 of 150 epochs under noise, and in 0 without.

version: 1
policy: pcp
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
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
set:
  plant.noise: 0.02
  check.property: noise
epochs: 300
seed: 1
