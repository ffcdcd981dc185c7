# waykeeper check, seed 11: gcd-mcr breaks budget.
# It is 2.4% slower than lru, where the bound is 1%.

version: 1
policy: gcd-mcr
cores:
  - name: mixed
    curves:
      cpi: 0.25
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [0.2]
      l2: [0.1]
      llc:
        [
          0.082252,
          0.073379,
          0.067463,
          0.063026,
          0.059476,
          0.056518,
          0.053983,
          0.051764,
          0.049792,
          0.048018,
          0.046404,
          0.014925,
          0.01356,
          0.012292,
          0.011109,
          0.01,
        ]
set:
  check.property: budget
epochs: 300
seed: 1
