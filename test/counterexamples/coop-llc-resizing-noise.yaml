# waykeeper check, seed 11: coop-llc-resizing breaks noise.
# It moves between 16 and 17 ways for core 0, 11 and 12 ways for core 5, in 18 of 150 epochs under noise, and in 0 without.

version: 1
policy: coop-llc-resizing
cores:
  - name: concave
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [60]
      l2: [30]
      llc:
        [
          22.608,
          18.912,
          16.448,
          14.6,
          13.122,
          11.89,
          10.834,
          9.9099,
          9.0885,
          8.3494,
          7.6774,
          7.0614,
          6.4928,
          5.9648,
          5.472,
          5.01,
          4.5752,
          4.1645,
          3.7755,
          3.4059,
          3.0539,
          2.7179,
          2.3965,
          2.0885,
          1.7928,
          1.5085,
          1.2347,
          0.97074,
          0.71584,
          0.46945,
          0.231,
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
      llc: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 0]
  - name: mixed
    curves:
      cpi: 0.5
      mlp: 4
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc:
        [
          8.5216,
          7.7824,
          7.2896,
          6.92,
          6.6244,
          6.378,
          6.1668,
          5.982,
          5.8177,
          5.6699,
          5.5355,
          5.4123,
          5.2986,
          5.193,
          5.0944,
          5.002,
          4.915,
          4.8329,
          4.7551,
          4.6812,
          4.6108,
          4.5436,
          4.4793,
          1.4177,
          1.3586,
          1.3017,
          1.2469,
          1.1941,
          1.1432,
          1.0939,
          1.0462,
          1,
        ]
machine:
  llc.ways: 32
set:
  plant.noise: 0.02
  check.property: noise
epochs: 300
seed: 1
