# waykeeper check, seed 1: min-exec-time breaks noise.
# It moves between 6 and 26 ways for core 0, 6 and 26 ways for core 1, in 25 of 150 epochs under noise, and in 0 without.

version: 1
policy: min-exec-time
cores:
  - name: cliff
    curves:
      cpi: 0.25
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [60]
      l2: [30]
      llc:
        [
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          30,
          0,
        ]
  - name: near-tie
    curves:
      cpi: 0.25
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [60.6]
      l2: [30.3]
      llc:
        [
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          30.3,
          0,
        ]
machine:
  barriers: 10000000
  llc.ways: 32
set:
  plant.noise: 0.02
  check.shrinking: "60"
  check.transitions: "0"
  check.property: noise
epochs: 300
seed: 1
