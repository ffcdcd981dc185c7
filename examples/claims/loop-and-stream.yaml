# Beside a stream, LRU loses a loop over three quarters of the LLC.
version: 1
workload:
  - loop:size=1536KiB
  - stream
policy:
  - lru
  - ucp
  - vantage
  - pipp
  - prism
  - talus
warmup: 10M
instructions: 5M
