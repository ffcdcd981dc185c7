# waykeeper check, seed 11: scr-wtt breaks delay.
# It cycles between 7 and 8 ways of L1D of core 0, 7 and 8 ways of L1D of core 1, period 4; it does not settle without the delay either.

version: 1
policy: scr-wtt
cores:
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [57.924, 46.886, 39.527, 34.008, 29.593, 25.913, 22.76, 20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [57.924, 46.886, 39.527, 34.008, 29.593, 25.913, 22.76, 20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
set:
  plant.delay: 1
  check.property: delay
epochs: 300
seed: 1
