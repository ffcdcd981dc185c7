# Güney: drowsy lines win where a program needs the whole cache, and fewer sets where it streams.
version: 1
set:
  l2: none
  l1d.size: 16KiB
  llc.size: 256KiB
  llc.ways: 8
  llc.latency: 15
  energy.llc.leakageMw: 326.363
  energy.llc.accessNj: 1.36356
  energy.llc.fillNj: 1.46549
workload:
  - uniform:size=256KiB,chains=2
warmup: 500k
instructions: 2M
