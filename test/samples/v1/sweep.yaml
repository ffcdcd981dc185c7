version: 1
policy: [lru, gcd-mcr]
set: { l2.size: 8KiB, l1d.size: 4KiB }
warmup: 1k
epoch: 500
sweep:
  programs:
    - { name: walk, workload: "loop:size=24KiB", instructions: 9k, class: fitting }
    - name: parts
      instructions: 5k
      regions: [{ trace: tiny.din, format: din, weight: 0.25 }, { workload: stream, weight: 0.75 }]
  mixes:
    - { draw: 1, classes: [fitting], seed: 2 }
    - { name: pair, programs: [walk, parts], set: { llc.ways: 8 } }
  settings: { llc.size: [32KiB] }
  seeds: [3]
  pairing: aligned
