# Kotera: a regular program runs on few ways at almost full speed, and larger thresholds trade speed for ways.
version: 1
machine: kotera-private
workload: zipf-reuse:size=64KiB,skew=2,gap=2,chains=2
policy:
  - lru
  - way-adaptable:t1=0.001,t2=0.002
  - way-adaptable
  - way-adaptable:t1=0.029,t2=0.030
set: { policy.level: l1d }
# 100,000 accesses to the L1D.
epoch: 300k instructions
instructions: 30M
