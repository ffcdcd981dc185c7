# waykeeper check, seed 11: pcp breaks delay.
# It cycles between 9 and 10 ways for core 4, period 4; it does not settle without the delay either.

version: 1
policy: pcp
cores:
  - name: idle
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [0]
      l2: [0]
      llc: [0]
  - name: near-tie
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [0]
      l2: [0]
      llc: [0]
  - name: flat
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [0]
  - name: linear
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [2]
      l2: [1]
      llc: [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0]
  - name: near-tie
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [2.02]
      l2: [1.01]
      llc: [0.909, 0.808, 0.707, 0.606, 0.505, 0.404, 0.303, 0.202, 0.101, 0]
set:
  plant.delay: 1
  check.property: delay
epochs: 300
seed: 1
