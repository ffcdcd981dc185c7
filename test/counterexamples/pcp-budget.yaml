# waykeeper check, seed 11: pcp breaks budget.
# It is 4% slower than ucp, where the bound is 1%.

version: 1
policy: pcp
cores:
  - name: concave
    curves:
      cpi: 0.25
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [2]
      l2: [1]
      llc:
        [
          0.70421,
          0.55631,
          0.45771,
          0.38376,
          0.3246,
          0.2753,
          0.23305,
          0.19607,
          0.16321,
          0.13363,
          0.10674,
          0.082088,
          0.059335,
          0.038207,
          0.018487,
          0,
        ]
set:
  check.property: budget
epochs: 300
seed: 1
