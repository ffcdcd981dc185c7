# waykeeper check, seed 2: keeper breaks budget.
# It is 4.4% slower than lru, where the bound is 1%.

version: 1
policy: keeper
cores:
  - workload: zipf:size=65536,skew=0.5,stride=64,gap=7,chains=1,instructions=60872+zipf:size=65536,skew=0.505,stride=64,gap=7,chains=2,instructions=10000000000000
  - workload: loop:size=57344,stride=64,gap=3,chains=2,instructions=239128+loop:size=2048,stride=64,gap=7,chains=4,instructions=10000000000000
machine:
  llc.ways: 32
  l1i.size: 2048
  l1i.wakeCycles: 10
  energy.l1i.leakageMw: 63.8
  l1d.size: 2048
  l1d.wakeCycles: 10
  energy.l1d.leakageMw: 63.8
  l2.size: 2048
  l2.wakeCycles: 10
  energy.l2.leakageMw: 233
  llc.size: 65536
  llc.wakeCycles: 10
  energy.llc.leakageMw: 237.938
  dvfs.transitionNs: 10
set:
  check.shrinking: "0"
  check.property: budget
epoch: 4000 instructions
epochs: 300
seed: 6
