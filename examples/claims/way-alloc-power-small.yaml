# Kotera: two small working sets save energy at no loss.
version: 1
machine: kotera
workload: ["zipf-reuse:skew=3,gap=7,chains=2", "zipf-reuse:skew=4,gap=7,chains=2"]
policy:
  - lru
  - way-alloc-power
  - way-alloc-power:t1=0.01,t2=0.05
  - way-alloc-power:t1=0.1,t2=0.5
warmup: 80M
instructions: 40M
