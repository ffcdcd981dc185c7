# waykeeper check, seed 1: fair-miss-ratio breaks delay.
# It cycles between 9 and 10 ways for core 1, 9 and 10 ways for core 2, period 4; it does not settle without the delay either.

version: 1
policy: fair-miss-ratio
cores:
  - name: mixed
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc:
        [
          8.5216,
          7.7824,
          7.2896,
          6.92,
          6.6244,
          6.378,
          6.1668,
          5.982,
          5.8177,
          5.6699,
          5.5355,
          5.4123,
          5.2986,
          5.193,
          5.0944,
          2.002,
          1.915,
          1.8329,
          1.7551,
          1.6812,
          1.6108,
          1.5436,
          1.4793,
          1.4177,
          1.3586,
          1.3017,
          1.2469,
          1.1941,
          1.1432,
          1.0939,
          1.0462,
          1,
        ]
  - name: near-tie
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20.02]
      l2: [10.01]
      llc:
        [
          8.528,
          7.7874,
          7.294,
          6.924,
          6.628,
          6.3815,
          6.1702,
          5.9853,
          5.821,
          5.6731,
          5.5387,
          5.4155,
          5.3018,
          5.1962,
          5.0977,
          2.0023,
          1.9154,
          1.8333,
          1.7555,
          1.6816,
          1.6113,
          1.5441,
          1.4799,
          1.4183,
          1.3592,
          1.3024,
          1.2477,
          1.195,
          1.144,
          1.0948,
          1.0472,
          1.001,
        ]
  - name: mixed
    curves:
      cpi: 0.25
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [0.2]
      l2: [0.1]
      llc:
        [
          0.085216,
          0.077824,
          0.072896,
          0.0692,
          0.066244,
          0.06378,
          0.061668,
          0.05982,
          0.058177,
          0.056699,
          0.055355,
          0.054123,
          0.052986,
          0.05193,
          0.050944,
          0.05002,
          0.04915,
          0.048329,
          0.047551,
          0.046812,
          0.046108,
          0.045436,
          0.044793,
          0.044177,
          0.043586,
          0.043017,
          0.042469,
          0.041941,
          0.041432,
          0.040939,
          0.040462,
          0.01,
        ]
  - name: idle
    curves:
      cpi: 2
      mlp: 8
      dirty: 0
      apki: 300
      l1d: [0]
      l2: [0]
      llc: [0]
  - name: flat
    curves:
      cpi: 2
      mlp: 2
      dirty: 0
      apki: 300
      l1d: [6]
      l2: [3]
      llc: [0]
  - name: streaming
    curves:
      cpi: 0.5
      mlp: 4
      dirty: 0
      apki: 300
      l1d: [6]
      l2: [3]
      llc: [3]
machine:
  llc.ways: 32
set:
  plant.delay: 1
  check.shrinking: "60"
  check.transitions: "0"
  check.property: delay
epochs: 300
seed: 1
