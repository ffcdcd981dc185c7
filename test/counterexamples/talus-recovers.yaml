# waykeeper check, seed 2: talus breaks recovers.
# It has 82.1% of the speed after a phase change that it has when it starts in that phase: it stays at 7.39 to 81.25% for core 0's share in the shadow partition, against 13.54 to 81.25% for core 0's share in the shadow partition.

version: 1
policy: talus
cores:
  - workload: zipf:size=32768,skew=0.5,stride=64,gap=3,chains=1,instructions=150000+zipf:size=32768,skew=0.5,stride=64,gap=7,chains=8,instructions=10000000000000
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
  check.property: recovers
epoch: 2000 instructions
epochs: 300
seed: 5
