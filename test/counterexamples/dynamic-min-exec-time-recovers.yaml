# waykeeper check, seed 2: dynamic-min-exec-time breaks recovers.
# It has 94.7% of the speed after a phase change that it has when it starts in that phase: it stays at 1 way for core 0, 1 to 14 ways for core 1, 1 to 14 ways for core 2, 8 ways of L1I of core 0, 9 more, against 16 ways of LLC, 8 ways of L1I of core 0, 8 ways of L1D of core 0, 8 ways of L2 of core 0, 7 more.

version: 1
policy: dynamic-min-exec-time
cores:
  - name: near-tie+cliff
    curves:
      - epochs: 75
        cpi: 1
        mlp: 2
        dirty: 0
        apki: 300
        l1d: [20.2]
        l2: [10.1]
        llc:
          [
            8.5725,
            7.4961,
            6.619,
            5.8605,
            5.1829,
            4.5648,
            3.9931,
            3.4586,
            2.955,
            2.4775,
            2.0224,
            1.5869,
            1.1686,
            0.76572,
            0.37662,
            0,
          ]
      - cpi: 0.5
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [0.2]
        l2: [0.1]
        llc: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0]
  - name: near-tie+concave
    curves:
      - epochs: 75
        cpi: 1
        mlp: 2
        dirty: 0
        apki: 300
        l1d: [20.22]
        l2: [10.11]
        llc:
          [
            8.5798,
            7.5019,
            6.6237,
            5.8644,
            5.1861,
            4.5675,
            3.9953,
            3.4604,
            2.9565,
            2.4787,
            2.0233,
            1.5876,
            1.1691,
            0.76603,
            0.37677,
            0,
          ]
      - cpi: 0.25
        mlp: 2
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
  - name: near-tie
    curves:
      cpi: 0.25
      mlp: 2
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
  check.shrinking: "20"
  check.transitions: "0"
  check.property: recovers
epochs: 300
seed: 1
