# waykeeper check, seed 2: adaptive-block-pinning breaks recovers.
# It has 88.9% of the speed after a phase change that it has when it starts in that phase: it stays at 11.31 to 13.63 ways for core 0, 0.38 to 2.69 ways for core 1, against 14 ways for core 0, 0 ways for core 1.

version: 1
policy: adaptive-block-pinning
cores:
  - workload: loop:size=64,stride=64,gap=3,chains=8,instructions=275912+zipf:size=32768,skew=0.25,stride=64,gap=7,chains=2,instructions=10000000000000
  - workload: zipf:size=32768,skew=0.25,stride=64,gap=7,chains=4,instructions=24088+loop:size=64,stride=64,gap=7,chains=1,instructions=10000000000000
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
epoch: 4000 instructions
epochs: 300
seed: 1
