# waykeeper check, seed 1: dynamic-min-exec-time breaks noise.
# It moves between 1 and 15 ways for core 0, 1 and 15 ways for core 1, in 130 of 150 epochs under noise, and in 34 without.

version: 1
policy: dynamic-min-exec-time
cores:
  - name: cliff
    curves:
      cpi: 0.25
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
machine:
  barriers: 10000000
set:
  plant.noise: 0.02
  check.shrinking: "60"
  check.transitions: "0"
  check.property: noise
epochs: 300
seed: 1
