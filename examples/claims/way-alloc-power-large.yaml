# Kotera: beside a large working set, saving energy costs speed.
version: 1
machine: kotera
workload: ["zipf-reuse:skew=3,gap=7,chains=2", "zipf-reuse:skew=1,gap=7,chains=2"]
policy:
  - lru
  - way-alloc-power
  - way-alloc-power:t1=0.01,t2=0.05
  - way-alloc-power:t1=0.1,t2=0.5
warmup: 20M
instructions: 20M
