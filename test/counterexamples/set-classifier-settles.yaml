# waykeeper check, seed 1: set-classifier breaks settles.
# It keeps moving between 10 and 16 sets for core 0, 16 and 22 sets for core 1, with no period: 1415 changes in the last 2400 epochs.

version: 1
policy: set-classifier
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
  check.property: settles
epoch: 4000 instructions
epochs: 300
seed: 1
