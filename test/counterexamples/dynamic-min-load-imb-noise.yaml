# waykeeper check, seed 1: dynamic-min-load-imb breaks noise.
# It moves between 1 and 10 ways for core 0, 5 and 14 ways for core 1, in 37 of 150 epochs under noise, and in 2 without.

version: 1
policy: dynamic-min-load-imb
cores:
  - name: flat
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [0]
  - name: near-tie
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20.02]
      l2: [10.01]
      llc: [0]
  - name: flat
    curves:
      cpi: 0.5
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [6]
      l2: [3]
      llc: [0]
machine:
  barriers: 10000000
set:
  plant.noise: 0.02
  check.shrinking: "60"
  check.transitions: "0"
  check.property: noise
epochs: 300
seed: 1
