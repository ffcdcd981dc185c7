# Two loops that cannot both fit. The first has twice the misses to save, but they come in bursts
# of six that overlap. Each miss of the second stalls its core for the whole latency of memory.
version: 1
workload:
  - loop:size=384KiB,burst=6,gap=594
  - loop:size=384KiB,gap=199
policy: [ucp, mlp-dcp]
# One enforcer for both. Under masks, the first loop would keep hitting in ways that it has lost.
set: { llc.size: 512KiB, l2.size: 64KiB, enforcement: quota-lru }
warmup: 20M
instructions: 5M
# Both policies count per epoch, so a loop that is fed first runs faster and keeps its ways. In a
# first epoch this long, both loops come round and neither fits.
epoch: 8M
