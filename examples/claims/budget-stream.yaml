# Sen and Wood: a stream shrinks the cache but gains less, as memory does not speed up.
version: 1
machine: sen-wood
workload:
  - stream:gap=30
  - stream:gap=30
  - stream:gap=30
  - stream:gap=30
  - stream:gap=30
  - stream:gap=30
  - stream:gap=30
  - stream:gap=30
policy: [lru, cache-power-budgeting]
epoch: 200k
warmup: 1M
instructions: 4M
