# waykeeper check, seed 1: dynamic-min-load-imb breaks recovers.
# It has 91.8% of the speed after a phase change that it has when it starts in that phase: it stays at 7 to 8 ways for core 0, 8 to 9 ways for core 1, 8 ways of L1I of core 0, 8 ways of L1D of core 0, 5 more, against 16 ways of LLC, 8 ways of L1I of core 0, 8 ways of L1D of core 0, 8 ways of L2 of core 0, 4 more.

version: 1
policy: dynamic-min-load-imb
cores:
  - name: cliff
    curves:
      cpi: 0.5
      mlp: 4
      dirty: 0
      apki: 300
      l1d: [6]
      l2: [3]
      llc: [3, 3, 3, 3, 3, 3, 3, 0]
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
      - cpi: 0.5
        mlp: 8
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 10, 10, 10, 10, 10, 0]
machine:
  barriers: 10000000
set:
  check.shrinking: "60"
  check.transitions: "0"
  check.property: recovers
epochs: 300
seed: 1
