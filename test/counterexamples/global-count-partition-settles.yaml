# waykeeper check, seed 1: global-count-partition breaks settles.
# It keeps moving between 4 and 7 ways for core 0, 13 and 16 ways for core 1, with no period: 64 changes in the last 2400 epochs.

version: 1
policy: global-count-partition
cores:
  - workload: zipf:size=32768,skew=0.5005,stride=64,gap=3,chains=4
  - workload: zipf:size=32768,skew=0.5055,stride=64,gap=3,chains=4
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
  check.property: settles
epoch: 4000 instructions
epochs: 300
seed: 1
