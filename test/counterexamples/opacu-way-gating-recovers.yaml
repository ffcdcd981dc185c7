# waykeeper check, seed 2: opacu-way-gating breaks recovers.
# It has 87.8% of the speed after a phase change that it has when it starts in that phase: it stays at 10 to 13 ways for core 0, 1 to 4 ways for core 3, against 10 ways for core 0, 4 ways for core 3.

version: 1
policy: opacu-way-gating
cores:
  - name: linear
    curves:
      cpi: 0.25
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [60]
      l2: [30]
      llc:
        [
          27.692,
          25.385,
          23.077,
          20.769,
          18.462,
          16.154,
          13.846,
          11.538,
          9.2308,
          6.9231,
          4.6154,
          2.3077,
          0,
        ]
  - name: mixed+mixed
    curves:
      - epochs: 75
        cpi: 2
        mlp: 4
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc:
          [
            6.2129,
            5.2662,
            4.8454,
            4.6087,
            4.4572,
            4.352,
            4.2747,
            4.2156,
            4.1688,
            4.131,
            4.0997,
            4.0734,
            4.0509,
            4.0316,
            1.0148,
            1,
          ]
      - cpi: 2
        mlp: 2
        dirty: 0
        apki: 300
        l1d: [6]
        l2: [3]
        llc:
          [
            1.8639,
            1.5799,
            1.4536,
            1.3826,
            1.3372,
            1.3056,
            1.2824,
            1.2647,
            1.2506,
            1.2393,
            1.2299,
            1.222,
            0.31528,
            0.30949,
            0.30444,
            0.3,
          ]
  - name: near-tie+linear
    curves:
      - epochs: 75
        cpi: 2
        mlp: 4
        dirty: 0
        apki: 300
        l1d: [20.02]
        l2: [10.01]
        llc:
          [
            6.2158,
            5.2685,
            4.8479,
            4.6114,
            4.4601,
            4.3551,
            4.278,
            4.2189,
            4.1723,
            4.1345,
            4.1033,
            4.0771,
            4.0548,
            4.0355,
            1.0157,
            1.001,
          ]
      - cpi: 2
        mlp: 4
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [9.1667, 8.3333, 7.5, 6.6667, 5.8333, 5, 4.1667, 3.3333, 2.5, 1.6667, 0.83333, 0]
  - name: streaming+cliff
    curves:
      - epochs: 75
        cpi: 0.5
        mlp: 2
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10]
      - cpi: 0.25
        mlp: 8
        dirty: 0
        apki: 300
        l1d: [60]
        l2: [30]
        llc: [30, 30, 30, 0]
set:
  plant.refill: 1
  check.shrinking: "20"
  check.transitions: "0"
  check.property: recovers
epochs: 300
seed: 1
