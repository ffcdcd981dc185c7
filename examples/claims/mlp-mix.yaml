# Moretó: stall cycles and predicted IPC are better guides than misses.
version: 1
machine: moreto
workload:
  - zipf:size=1MiB,gap=63,chains=1
  - uniform:size=768KiB,burst=4,gap=252
  - btree:size=1MiB
  - stream:gap=63
policy:
  - lru
  - min-misses
  - fair-miss-ratio
  - mlp-dcp
  - mlpipc-dcp
  - flexdcp
  - flexdcp:objective=fairness
warmup: 2M
instructions: 6M
epoch: 1M
