# waykeeper check, seed 1: talus breaks settles.
# It keeps moving between 10.16 and 81.25% for core 0's share in the shadow partition, with no period: 1019 changes in the last 2400 epochs.

version: 1
policy: talus
cores:
  - workload: zipf:size=32768,skew=0.505,stride=64,gap=3,chains=1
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
  check.property: settles
epoch: 2000 instructions
epochs: 300
seed: 1
