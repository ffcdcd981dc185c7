# waykeeper check, seed 11: gcd-cmp-mcr breaks budget.
# It is 2.8% slower than ucp, where the bound is 1%.

version: 1
policy: gcd-cmp-mcr
cores:
  - name: cliff
    curves:
      cpi: 0.25
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [62, 62, 62, 2]
      l2: [11, 11, 11, 1]
      llc: [1, 1, 1, 1, 1, 1, 1, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
set:
  check.property: budget
epochs: 300
seed: 1
