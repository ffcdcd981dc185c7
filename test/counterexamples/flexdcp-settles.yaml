# waykeeper check, seed 1: flexdcp breaks settles.
# It cycles between 2 and 20 ways for core 0, 11 and 29 ways for core 1, period 2.

version: 1
policy: flexdcp
cores:
  - name: cliff
    curves:
      cpi: 0.5
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 0]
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
          5.0066,
          4.3824,
          4.1975,
          4.1195,
          4.0795,
          4.0564,
          4.0418,
          4.0321,
          4.0252,
          4.0202,
          4.0165,
          4.0136,
          4.0113,
          1.0095,
          1.008,
          1.0068,
          1.0058,
          1.0049,
          1.0042,
          1.0036,
          1.003,
          1.0026,
          1.0022,
          1.0018,
          1.0015,
          1.0012,
          1.0009,
          1.0007,
          1.0005,
          1.0003,
          1.0002,
          1,
        ]
  - name: streaming
    curves:
      cpi: 1
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10]
machine:
  llc.ways: 32
set:
  plant.refill: 2
  check.shrinking: "60"
  check.transitions: "0"
  check.property: settles
epochs: 300
seed: 1
