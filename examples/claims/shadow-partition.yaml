# Dybdahl: a sloping miss curve beside three streams.
version: 1
workload:
  - uniform:size=1280KiB,chains=2
  - stream
  - stream
  - stream
policy:
  - lru
  - shadow-partition
  - global-count-partition
  - extrapolated-gain-partition
warmup: 3M
instructions: 5M
