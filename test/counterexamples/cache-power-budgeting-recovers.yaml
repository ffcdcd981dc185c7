# waykeeper check, seed 11: cache-power-budgeting breaks recovers.
# It has 41.7% of the speed after a phase change that it has when it starts in that phase: it stays at 128 to 2048 KiB of LLC, 2000 to 2280 MHz, against 16 ways of LLC, 2000 MHz.

version: 1
policy: cache-power-budgeting
cores:
  - name: concave+cliff
    curves:
      - epochs: 75
        cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc:
          [
            0.3561,
            0.054723,
            0.015036,
            0.0056186,
            0.0025325,
            0.0012923,
            0.00071851,
            0.0004242,
            0.00026088,
            0.00016444,
            0.00010456,
            0.000065802,
            0.000039828,
            0.000021897,
            0.0000091971,
            0,
          ]
      - cpi: 1
        mlp: 1
        dirty: 0
        apki: 300
        l1d: [20]
        l2: [10]
        llc: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 0]
set:
  plant.refill: 2
  check.property: recovers
epochs: 300
seed: 1
