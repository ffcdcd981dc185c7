# waykeeper check, seed 1: shadow-policy-switch breaks delay.
# It keeps moving between 0 and 100% of the sets under LRU, with no period: 1058 changes in the last 2400 epochs; it does not settle without the delay either.

version: 1
policy: shadow-policy-switch
cores:
  - workload: zipf:size=32768,skew=0.5,stride=64,gap=3,chains=1
  - workload: loop:size=16384,stride=64,gap=3,chains=1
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
  check.property: delay
epoch: 4000 instructions
epochs: 300
seed: 1
