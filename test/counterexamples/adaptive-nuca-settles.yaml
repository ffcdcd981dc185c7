# waykeeper check, seed 1: adaptive-nuca breaks settles.
# It keeps moving between 2 and 10 ways for core 0, 2 and 10 ways for core 1, 1 and 4 ways for core 0's reserve, 1 and 4 ways for core 1's reserve, with no period: 786 changes in the last 2400 epochs.

version: 1
policy: adaptive-nuca
cores:
  - workload: zipf:size=32768,skew=0.5005,stride=64,gap=3,chains=4
  - workload: zipf:size=32768,skew=0.5055,stride=64,gap=3,chains=4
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
  check.shrinking: "10"
  check.transitions: "0"
  check.property: settles
epoch: 8000 instructions
epochs: 300
seed: 1
