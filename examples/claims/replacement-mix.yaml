# The rules on four cores.
version: 1
workload:
  - zipf
  - stencil
  - sort
  - stream
policy:
  - lru
  - dip
  - tadip
  - srrip
  - drrip
  - ta-drrip
  - ship
  - hawkeye
  - mockingjay
  - freq-lru
  - wong-baer
  - shadow-policy-switch
  - shadow-policy-switch:rule=wong-baer
  - oracle-replacement
warmup: 5M
instructions: 10M
