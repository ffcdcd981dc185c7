# Chaturvedi et al.: a core that starts late, after a stream has claimed every way.
version: 1
workload:
  - loop:size=4KiB,instructions=2M+uniform:size=1MiB,chains=2,instructions=1G
  - stream
policy:
  - lru
  - block-pinning
  - adaptive-block-pinning
  - adaptive-block-pinning:atQuota=pop
warmup: 10M
instructions: 5M
