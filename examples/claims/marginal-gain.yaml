# Suh, Rudolph and Devadas: a program with a cliff, beside one with many misses and little reuse.
version: 1
set:
  l2: none
  llc.size: 1MiB
  llc.ways: 8
workload:
  - loop:size=640KiB,chains=2
  - zipf:size=16MiB,chains=2
policy:
  - lru
  - marginal-gain-partition
warmup: 3M
instructions: 5M
