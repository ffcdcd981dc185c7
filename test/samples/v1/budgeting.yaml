version: 1
workload: loop:size=64
policy: cache-power-budgeting:warmupEpochs=0,minSamples=1
machine:
  l1d: { size: 128, ways: 2, wakeCycles: 1 }
  l2: none
  llc: { size: 1KiB, ways: 2, indexing: xor, latency: 0 }
  gating: { pick: random, walkCycles: 0 }
  dvfs: { mhz: [2000, 2400], volts: [1, 1.1], transitionNs: 5 }
  energy: { llc: { leakageMw: 90000 } }
  reuse: { samplers: exact }
monitor: [way-counters, locality-d, plru-way-counters]
instructions: 2k
epoch: 800 instructions
