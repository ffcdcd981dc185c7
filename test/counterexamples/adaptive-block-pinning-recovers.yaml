# waykeeper check, seed 2: adaptive-block-pinning breaks recovers.
# It has 84.1% of the speed after a phase change that it has when it starts in that phase: it stays at 5.78 ways for core 0, 8.22 ways for core 1, against 9 ways for core 0, 5 ways for core 1.

version: 1
policy: adaptive-block-pinning
cores:
  - workload: loop:size=16384,stride=64,gap=3,chains=1
  - workload: zipf:size=32768,skew=0.5,stride=64,gap=3,chains=4,instructions=204247+loop:size=16384,stride=64,gap=3,chains=1,instructions=10000000000000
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
