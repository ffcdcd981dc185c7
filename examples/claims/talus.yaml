# Beckmann and Sanchez: a scan that is just too large gets no hits under LRU.
version: 1
workload:
  - loop:size=2176KiB
policy:
  - lru
  - talus
warmup: 10M
instructions: 10M
epoch: 1M
