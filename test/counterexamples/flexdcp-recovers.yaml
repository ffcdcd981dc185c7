# waykeeper check, seed 2: flexdcp breaks recovers.
# It has 84.7% of the speed after a phase change that it has when it starts in that phase: it stays at 13 ways for core 0, 3 ways for core 1, against 8 ways for core 0, 8 ways for core 1.

version: 1
policy: flexdcp
cores:
  - name: linear+cliff
    curves:
      - epochs: 75
        cpi: 1
        mlp: 4
        dirty: 0
        apki: 300
        l1d: [6]
        l2: [3]
        llc:
          [
            2.7692,
            2.5385,
            2.3077,
            2.0769,
            1.8462,
            1.6154,
            1.3846,
            1.1538,
            0.92308,
            0.69231,
            0.46154,
            0.23077,
            0,
          ]
      - cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 0]
  - name: mixed+near-tie
    curves:
      - epochs: 75
        cpi: 1
        mlp: 2
        dirty: 0
        apki: 300
        l1d: [2]
        l2: [1]
        llc:
          [
            0.42137,
            0.10328,
            0.1009,
            0.10034,
            0.10015,
            0.10008,
            0.10004,
            0.10003,
            0.10002,
            0.10001,
            0.10001,
            0.1,
          ]
      - cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20.02]
        l2: [10.01]
        llc: [10.01, 10.01, 0]
set:
  plant.gap: 0.1
  check.shrinking: "20"
  check.transitions: "0"
  check.property: recovers
epochs: 300
seed: 1
