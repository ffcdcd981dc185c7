# UCP under way masks. Run it again with another llc.replacement, or a prefetcher.
version: 1
set:
  enforcement: way-mask
workload:
  - zipf:chains=2
  - stencil
  - btree
  - stream:chains=2
policy:
  - lru
  - ucp
warmup: 5M
instructions: 10M
