# Kaseridis, Stuecheli and John: eight curves that flatten at widely different sizes, and streams.
version: 1
machine: banked
workload:
  - uniform:size=256KiB,chains=2
  - uniform:size=1536KiB,chains=2
  - uniform:size=512KiB,chains=2
  - uniform:size=3MiB,chains=2
  - uniform:size=1MiB,chains=2
  - uniform:size=5MiB,chains=2
  - stream
  - stream
policy:
  - lru
  - bank-aware
warmup: 4M
instructions: 3M
epoch: 10M
