# waykeeper check, seed 1: accp breaks recovers.
# It has 72.6% of the speed after a phase change that it has when it starts in that phase: it stays at 1 way for core 0, 15 ways for core 1, against 4 ways for core 0, 12 ways for core 1.

version: 1
policy: accp
cores:
  - name: cliff+cliff
    curves:
      - epochs: 75
        cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [0.2]
        l2: [0.1]
        llc: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0]
      - cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 0]
  - name: mixed
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc:
        [
          8.2252,
          7.3379,
          6.7463,
          6.3026,
          5.9476,
          5.6518,
          5.3983,
          2.1764,
          1.9792,
          1.8018,
          1.6404,
          1.4925,
          1.356,
          1.2292,
          1.1109,
          1,
        ]
set:
  check.shrinking: "60"
  check.transitions: "0"
  check.property: recovers
epochs: 300
seed: 1
