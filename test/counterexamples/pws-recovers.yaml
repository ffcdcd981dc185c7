# waykeeper check, seed 23: pws breaks recovers.
# It has 91.9% of the speed after a phase change that it has when it starts in that phase: it stays at 3 ways of L1D of core 0, 3 ways of L1D of core 2, against 4 ways of L1D of core 0, 2 ways of L1D of core 2.

version: 1
policy: pws
cores:
  - name: cliff+mixed
    curves:
      - epochs: 75
        cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 0]
      - cpi: 0.5
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [62, 62, 62, 2]
        l2: [1]
        llc:
          [
            0.42137,
            0.40329,
            0.4009,
            0.40034,
            0.40015,
            0.40008,
            0.40004,
            0.40003,
            0.40002,
            0.40001,
            0.40001,
            0.40001,
            0.4,
            0.4,
            0.4,
            0.1,
          ]
  - name: streaming
    curves:
      cpi: 0.5
      mlp: 2
      dirty: 0
      apki: 300
      l1d: [60]
      l2: [30]
      llc: [30]
  - name: linear
    curves:
      cpi: 2
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [66, 66, 6]
      l2: [3]
      llc: [2.75, 2.5, 2.25, 2, 1.75, 1.5, 1.25, 1, 0.75, 0.5, 0.25, 0]
machine:
  llc.ways: 32
set:
  plant.gap: 0.1
  check.property: recovers
epochs: 300
seed: 1
