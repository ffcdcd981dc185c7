# waykeeper check, seed 1: cpi-model breaks recovers.
# It has 70.2% of the speed after a phase change that it has when it starts in that phase: it stays at 9 ways for core 0, 7 ways for core 1, against 8 ways for core 0, 8 ways for core 1.

version: 1
policy: cpi-model
cores:
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff+cliff
    curves:
      - epochs: 75
        cpi: 1
        mlp: 4
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 10, 10, 10, 10, 10, 0]
      - cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 10, 10, 10, 10, 10, 0]
set:
  check.shrinking: "60"
  check.transitions: "0"
  check.property: recovers
epochs: 300
seed: 1
