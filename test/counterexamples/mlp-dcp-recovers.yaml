# waykeeper check, seed 1: mlp-dcp breaks recovers.
# It has 70.2% of the speed after a phase change that it has when it starts in that phase: it stays at 9 ways for core 0, 7 ways for core 1, against 15 ways for core 0, 1 way for core 1.

version: 1
policy: mlp-dcp
cores:
  - name: mixed+cliff
    curves:
      - epochs: 75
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
      - cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 10, 10, 10, 10, 10, 10, 0]
  - name: near-tie+idle
    curves:
      - epochs: 75
        cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20.2]
        l2: [10.1]
        llc:
          [
            8.287,
            7.3868,
            6.789,
            6.342,
            5.9852,
            5.6884,
            5.4344,
            2.1824,
            1.9854,
            1.8082,
            1.6473,
            1.4999,
            1.364,
            1.2379,
            1.1202,
            1.01,
          ]
      - cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [0]
        l2: [0]
        llc: [0]
set:
  plant.gap: 0.25
  check.shrinking: "60"
  check.transitions: "0"
  check.property: recovers
epochs: 300
seed: 1
