# waykeeper check, seed 3: keeper breaks settles.
# It still moves between masks, ranks or shapes of one size after 150 epochs, and rests from epoch 252.

version: 1
policy: keeper
cores:
  - workload: loop:size=24576,stride=64,gap=3,chains=2
  - workload: loop:size=24576,stride=64,gap=3,chains=2
  - workload: stream:stride=64,gap=7,chains=8
  - workload: stream:stride=64,gap=3,chains=4
  - workload: loop:size=64,stride=64,gap=7,chains=8
  - workload: loop:size=64,stride=64,gap=7,chains=8
  - workload: zipf:size=524288,skew=0.5,stride=64,gap=7,chains=4
  - workload: uniform:size=106496,stride=64,gap=3,chains=1
  - workload: loop:size=106496,stride=64,gap=3,chains=4
  - workload: loop:size=98304,stride=64,gap=3,chains=2
  - workload: zipf:size=524288,skew=0.5,stride=64,gap=7,chains=2
  - workload: loop:size=64,stride=64,gap=3,chains=8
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
  check.shrinking: "0"
  check.property: settles
epoch: 24000 instructions
epochs: 300
seed: 2
