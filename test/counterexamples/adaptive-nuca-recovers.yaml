# waykeeper check, seed 2: adaptive-nuca breaks recovers.
# It has 55.8% of the speed after a phase change that it has when it starts in that phase: it stays at 2 ways for core 0, 14 ways for core 1, 1 way for core 0's reserve, 8 ways for core 1's reserve, against 8 ways for core 0, 8 ways for core 1, 7 ways for core 0's reserve, 7 ways for core 1's reserve.

version: 1
policy: adaptive-nuca
cores:
  - workload: loop:size=16384,stride=64,gap=3,chains=1
  - workload: zipf:size=32768,skew=0.5,stride=64,gap=3,chains=4,instructions=275167+loop:size=16384,stride=64,gap=3,chains=1,instructions=10000000000000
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
