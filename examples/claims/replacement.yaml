# Each rule on one core. Give it another kernel with --workload.
version: 1
set:
  llc.size: 1MiB
workload:
  - btree
policy:
  - lru
  - dip
  - srrip
  - drrip
  - ship
  - hawkeye
  - mockingjay
  - rdm:longest=131072
  - rdm-sc:longest=131072
  - feedback-bypass
  - tyson-bypass
  - early-miss
  - oracle-bypass
  - oracle-replacement
warmup: 10M
instructions: 10M
