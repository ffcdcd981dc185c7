# waykeeper check, seed 11: way-adaptable breaks noise.
# It moves between 6 and 7 ways, in 30 of 150 epochs under noise, and in 0 without.

version: 1
policy: way-adaptable
cores:
  - name: mixed
    curves:
      cpi: 0.25
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc:
        [4.2137, 4.0328, 4.009, 4.0034, 4.0015, 4.0008, 4.0004, 1.0003, 1.0002, 1.0001, 1.0001, 1]
  - name: streaming
    curves:
      cpi: 0.5
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [60]
      l2: [30]
      llc: [30]
set:
  plant.noise: 0.02
  plant.gap: 0.1
  check.property: noise
epochs: 300
seed: 1
