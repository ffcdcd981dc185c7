# Mahrom: ACCP feeds the core that gains, where a rule of CPI alone feeds the one that streams.
version: 1
machine: mahrom
workload:
  - stream:stride=16,gap=7
  - uniform:size=384KiB,stride=16
  - zipf:size=256KiB,stride=16,skew=1.1,gap=31
policy:
  - lru
  - static
  - ucp
  - cpi-model
  - accp
warmup: 1M
instructions: 4M
epoch: 1M instructions
