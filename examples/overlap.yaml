# Two loops that cannot both fit. The first has twice the misses to save, but they come in bursts
# of six that overlap. Each miss of the second stalls its core for the whole latency of memory.
version: 1
workload:
  - loop:size=320KiB,burst=6,gap=594
  - loop:size=320KiB,gap=199
policy: [ucp, mlp-dcp]
# One enforcer for both. Under masks, the first loop would keep hitting in ways that it has lost.
set: { llc.size: 512KiB, l2.size: 64KiB, enforcement: quota-lru }
warmup: 4M
instructions: 5M
epoch: 1M
