# waykeeper check, seed 3: keeper breaks budget.
# It is 35.7% slower than lru, where the bound is 1%.

version: 1
policy: keeper
cores:
  - workload: loop:size=64,stride=64,gap=7,chains=8
  - workload: zipf:size=32768,skew=1.5,stride=64,gap=7,chains=1,instructions=27632+loop:size=32768,stride=64,gap=7,chains=1,instructions=10000000000000
machine:
  l1i.size: 2048
  l1i.wakeCycles: 10
  energy.l1i.leakageMw: 63.8
  l1d.size: 2048
  l1d.wakeCycles: 10
  energy.l1d.leakageMw: 63.8
  l2.size: 2048
  l2.wakeCycles: 10
  energy.l2.leakageMw: 233
  llc.size: 32768
  llc.wakeCycles: 10
  energy.llc.leakageMw: 237.938
  dvfs.transitionNs: 10
set:
  check.shrinking: "10"
  check.transitions: "0"
  check.property: budget
epoch: 4000 instructions
epochs: 300
seed: 1
