# Moretó: a straggler that gains from the cache is sped up with the ways of a thread that does not.
version: 1
machine: moreto
workload:
  - unbalanced:size=1MiB,gap=31,work=1M
  - stream:gap=63
policy:
  - lru
  - min-load-imb
  - min-exec-time
  - dynamic-min-load-imb
  - dynamic-min-exec-time
set: { barriers: [1M, 1M] }
instructions: 10M
epoch: 1M
