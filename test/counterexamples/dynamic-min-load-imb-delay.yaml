# waykeeper check, seed 1: dynamic-min-load-imb breaks delay.
# It cycles between 6 and 10 ways for core 0, 6 and 10 ways for core 1, period 8; it does not settle without the delay either.

version: 1
policy: dynamic-min-load-imb
cores:
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
  - name: concave
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc:
        [
          7.0421,
          5.5631,
          4.5771,
          3.8376,
          3.246,
          2.753,
          2.3305,
          1.9607,
          1.6321,
          1.3363,
          1.0674,
          0.82088,
          0.59335,
          0.38207,
          0.18487,
          0,
        ]
machine:
  barriers: 10000000
set:
  plant.delay: 1
  check.shrinking: "60"
  check.transitions: "0"
  check.property: delay
epochs: 300
seed: 1
