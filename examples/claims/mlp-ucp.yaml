# Kaseridis, Iqbal and John: ways go to a pointer chase, and both throughput and misses rise.
version: 1
machine: kaseridis
workload:
  - uniform:size=3MiB,gap=63,chains=1
  - uniform:size=3MiB,gap=15
policy:
  - ucp
  - mlp-ucp
warmup: 6M
instructions: 6M
epoch: 3M instructions
