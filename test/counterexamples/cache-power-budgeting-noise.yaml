# waykeeper check, seed 11: cache-power-budgeting breaks noise.
# It moves between 128 and 2048 KiB of LLC, 2000 and 2220 MHz, in 39 of 150 epochs under noise, and in 0 without.

version: 1
policy: cache-power-budgeting
cores:
  - name: linear
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [6]
      l2: [3]
      llc: [2.8, 2.6, 2.4, 2.2, 2, 1.8, 1.6, 1.4, 1.2, 1, 0.8, 0.6, 0.4, 0.2, 0]
set:
  plant.noise: 0.02
  plant.gap: 0.875
  check.property: noise
epochs: 300
seed: 1
