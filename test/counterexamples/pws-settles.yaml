# waykeeper check, seed 11: pws breaks settles.
# It cycles between 7 and 8 ways of L1D of core 0, 7 and 8 ways of L1D of core 1, period 2.

version: 1
policy: pws
cores:
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [22.718, 12.898, 8.533, 6.0779, 4.5066, 3.4155, 2.6138, 2]
      l2: [1]
      llc: [1, 1, 1, 1, 1, 1, 1, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [40.718, 30.898, 26.533, 24.078, 22.507, 21.415, 20.614, 20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
set:
  check.property: settles
epochs: 300
seed: 1
