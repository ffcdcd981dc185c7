# waykeeper check, seed 1: tadip breaks recovers.
# It has 75% of the speed after a phase change that it has when it starts in that phase.

version: 1
policy: tadip
cores:
  - workload: zipf:size=131072,skew=0.5,stride=64,gap=3,chains=1,instructions=150000+zipf:size=32768,skew=1.5,stride=64,gap=7,chains=1,instructions=10000000000000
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
epoch: 2000 instructions
epochs: 300
seed: 1
