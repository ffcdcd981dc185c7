# Moretó: min-load-imb feeds a straggler that streams, and min-exec-time does not.
version: 1
machine: moreto
workload:
  - unbalanced:size=512KiB,gap=31,work=500k
  - stream:gap=63,chains=2
policy:
  - lru
  - min-load-imb
  - min-exec-time
set: { barriers: [500k, 1M] }
instructions: 10M
