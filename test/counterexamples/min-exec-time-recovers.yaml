# waykeeper check, seed 1: min-exec-time breaks recovers.
# It has 45.9% of the speed after a phase change that it has when it starts in that phase: it stays at 8 ways for core 0, 8 ways for core 1, against 1 way for core 0, 15 ways for core 1.

version: 1
policy: min-exec-time
cores:
  - name: cliff+cliff
    curves:
      - epochs: 75
        cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 10, 10, 10, 10, 10, 0]
      - cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [0.2]
        l2: [0.1]
        llc: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
machine:
  barriers: 10000000
set:
  plant.gap: 0.1
  check.shrinking: "60"
  check.transitions: "0"
  check.property: recovers
epochs: 300
seed: 1
