# waykeeper check, seed 1: shadow-partition breaks delay.
# It keeps retrying between 15 and 16 ways for core 0, 4 and 5 ways for core 1, ever more rarely: 8 changes in the 300 epochs from 150, and 4 in the last 300; it settles without the delay.

version: 1
policy: shadow-partition
cores:
  - workload: zipf:size=32768,skew=0.505,stride=64,gap=3,chains=1
  - workload: zipf:size=32768,skew=0.5101,stride=64,gap=3,chains=1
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
  plant.delay: 1
  check.shrinking: "10"
  check.transitions: "0"
  check.property: delay
epoch: 4000 instructions
epochs: 300
seed: 1
