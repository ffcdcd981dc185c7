# waykeeper check, seed 11: way-alloc breaks recovers.
# It has 70.2% of the speed after a phase change that it has when it starts in that phase: it stays at 7 ways for core 0, 9 ways for core 1, against 8 ways for core 0, 8 ways for core 1.

version: 1
policy: way-alloc
cores:
  - name: near-tie+cliff
    curves:
      - epochs: 75
        cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20.2]
        l2: [10.1]
        llc:
          [
            7.0783,
            5.5779,
            4.5817,
            3.8367,
            3.242,
            2.7473,
            2.324,
            1.9541,
            1.6256,
            1.3303,
            1.0621,
            0.81651,
            0.58996,
            0.37975,
            0.18369,
            0,
          ]
      - cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 10, 10, 10, 10, 10, 0]
  - name: cliff
    curves:
      cpi: 1
      mlp: 1
      dirty: 0
      apki: 300
      l1d: [20]
      l2: [10]
      llc: [10, 10, 10, 10, 10, 10, 10, 0]
set:
  check.property: recovers
epochs: 300
seed: 1
