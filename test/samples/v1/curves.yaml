version: 1
policy: ucp
cores:
  - name: phased
    curves:
      - { epochs: 1, cpi: 0.5, mlp: 2, dirty: 0.25, apki: 300, l1i: [1], l1d: [60, 30], l2: [12], llc: [12] }
      - { instructions: 1G, apki: 300, l1d: [30], l2: [12], llc: [12, 12, 1] }
  - curves: { apki: 8, llc: [6, 4], ipc: [0.7, 0.9], memoryBound: [0.5, 0.4] }
set:
  llc.ways: 4
  plant: { noise: 0.05, delay: 1, refill: 1, gap: 0.1, pace: even, faults: [missing:energy@1] }
epochs: 3
