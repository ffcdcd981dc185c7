# waykeeper check, seed 1: mcfq breaks delay.
# It keeps moving between 2 and 4 ways for core 1's insertion point, with no period: 284 changes in the last 2400 epochs; it does not settle without the delay either.

version: 1
policy: mcfq
cores:
  - workload: zipf:size=32768,skew=1.01,stride=64,gap=7,chains=2
  - workload: loop:size=2048,stride=64,gap=7,chains=1
  - workload: stream:stride=64,gap=7,chains=1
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
epoch: 6000 instructions
epochs: 300
seed: 1
