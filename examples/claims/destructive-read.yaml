# Dybdahl: a small in-order core on embedded DRAM. Run it with each memory.reads.
version: 1
set:
  l1i: none
  l1d: none
  l2: none
  llc.size: 2KiB
  llc.ways: 2
  llc.latency: 1
  core.width: 1
  core.rob: 1
  core.mshrs: 1
  core.mhz: 1000
  memory.latencyNs: 6
  memory.gbPerSecond: 64
  memory.banks: 4
  memory.embedded: true
workload:
  - matmul
policy:
  - lru
instructions: 2M
