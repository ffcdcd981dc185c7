# waykeeper check, seed 1: keeper breaks delay.
# It still moves between masks, ranks or shapes of one size after 150 epochs, and rests from epoch 191; it does not settle without the delay either.

version: 1
policy: keeper
cores:
  - workload: loop:size=98304,stride=64,gap=3,chains=2
  - workload: loop:size=64,stride=64,gap=7,chains=2
machine:
  llc.ways: 64
  l1i.size: 2048
  l1i.wakeCycles: 10
  energy.l1i.leakageMw: 63.8
  l1d.size: 2048
  l1d.wakeCycles: 10
  energy.l1d.leakageMw: 63.8
  l2.size: 2048
  l2.wakeCycles: 10
  energy.l2.leakageMw: 233
  llc.size: 131072
  llc.wakeCycles: 10
  energy.llc.leakageMw: 237.938
  dvfs.transitionNs: 10
set:
  plant.delay: 1
  check.property: delay
epoch: 4000 instructions
epochs: 300
seed: 1
