# Tokatlı: the core with the higher miss rate has a working set a little above its range.
version: 1
set:
  l2: none
  llc.ways: 8
workload:
  - uniform:size=768KiB,chains=2
  - uniform:size=384KiB,chains=2
policy:
  - lru
  - sbp-fixed
  - sbp-controller
warmup: 2M
instructions: 20M
