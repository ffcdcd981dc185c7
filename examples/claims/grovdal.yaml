# Grøvdal: on four cores UCP beats LRU, and PIPP and PriSM fall below it.
version: 1
set:
  l2: none
  llc.size: 1MiB
  llc.ways: 32
workload:
  - zipf
  - stencil
  - sort
  - stream
policy:
  - lru
  - static
  - ucp
  - pipp
  - prism
warmup: 5M
instructions: 15M
