# waykeeper check, seed 2: set-classifier breaks recovers.
# It has 81.8% of the speed after a phase change that it has when it starts in that phase: it stays at 16 sets for core 0, 16 sets for core 1, 0 sets for core 2, against 10 sets for core 0, 10 sets for core 1, 12 sets for core 2.

version: 1
policy: set-classifier
cores:
  - workload: loop:size=26624,stride=64,gap=3,chains=1
  - workload: zipf:size=131072,skew=0.5,stride=64,gap=3,chains=1
  - workload: loop:size=16384,stride=64,gap=3,chains=2,instructions=213754+loop:size=8192,stride=64,gap=3,chains=8,instructions=10000000000000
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
epoch: 6000 instructions
epochs: 300
seed: 1
