# waykeeper check, seed 2: accp breaks delay.
# It cycles between 4 and 8 ways for core 0, 8 and 12 ways for core 1, period 7; it settles without the delay.

version: 1
policy: accp
cores:
  - name: near-tie
    curves:
      cpi: 1
      mlp: 2
      dirty: 0
      apki: 300
      l1d: [6.06]
      l2: [3.03]
      llc:
        [
          0.10395,
          0.015625,
          0.004227,
          0.0015609,
          0.00069695,
          0.00035291,
          0.00019495,
          0.00011447,
          0.000070074,
          0.000043996,
          0.00002788,
          0.000017495,
          0.000010563,
          0.0000057945,
          0.0000024293,
          0,
        ]
  - name: linear
    curves:
      cpi: 0.5
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [6]
      l2: [3]
      llc: [2.625, 2.25, 1.875, 1.5, 1.125, 0.75, 0.375, 0]
set:
  plant.delay: 1
  plant.gap: 0.875
  check.shrinking: "20"
  check.transitions: "0"
  check.property: delay
epochs: 300
seed: 1
