# waykeeper check, seed 7: keeper breaks recovers.
# It has 90.8% of the speed after a phase change that it has when it starts in that phase.

version: 1
policy: keeper
cores:
  - workload: stream:stride=64,gap=3,chains=1,instructions=64288+uniform:size=30720,stride=64,gap=7,chains=2,instructions=10000000000000
  - workload: zipf:size=131072,skew=1,stride=64,gap=3,chains=1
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
  check.property: recovers
epoch: 4000 instructions
epochs: 300
seed: 1
