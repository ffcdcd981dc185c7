# Kaseridis, Iqbal and John: a stream is held to about one way, and the others gain.
version: 1
machine: kaseridis
workload:
  - zipf:size=4MiB,chains=2
  - loop:size=1MiB
  - stream
policy:
  - lru
  - ucp
  - mlp-ucp
  - mcfq
warmup: 4M
instructions: 5M
epoch: 3M instructions
