# Dybdahl: a sloping working set of under two slices, two small ones and a stream.
version: 1
set:
  llc.latency: 19
workload:
  - uniform:size=896KiB,chains=2
  - uniform:size=320KiB,chains=2
  - uniform:size=320KiB,chains=2
  - stream
policy:
  - lru
  - static
  - adaptive-nuca
  - random-spill-nuca
warmup: 3M
instructions: 5M
