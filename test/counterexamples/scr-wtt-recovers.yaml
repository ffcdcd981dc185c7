# waykeeper check, seed 11: scr-wtt breaks recovers.
# It has 90.9% of the speed after a phase change that it has when it starts in that phase: it stays at 11 ways for core 0, 5 ways for core 1, against 1 way for core 0, 11 ways for core 1.

version: 1
policy: scr-wtt
cores:
  - name: cliff
    curves:
      cpi: 1
      mlp: 4
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 0]
  - name: streaming+linear
    curves:
      - epochs: 75
        cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10]
      - cpi: 0.25
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [9.0909, 8.1818, 7.2727, 6.3636, 5.4545, 4.5455, 3.6364, 2.7273, 1.8182, 0.90909, 0]
set:
  check.property: recovers
epochs: 300
seed: 1
