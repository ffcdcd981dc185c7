# waykeeper check, seed 23: cache-power-budgeting breaks budget.
# It draws 2.783 W, where lru draws 2.653 W.

version: 1
policy: cache-power-budgeting
cores:
  - name: streaming+cliff
    curves:
      - epochs: 75
        cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10]
      - cpi: 1
        mlp: 8
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 10, 10, 10, 10, 10, 0]
set:
  plant.refill: 4
  check.property: budget
epochs: 300
seed: 1
