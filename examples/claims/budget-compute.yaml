# Sen and Wood: a compute-bound loop that fits the smallest cache gains nearly all of the higher frequency.
version: 1
machine: sen-wood
workload:
  - loop:size=16KiB,gap=3
  - loop:size=16KiB,gap=3
  - loop:size=16KiB,gap=3
  - loop:size=16KiB,gap=3
  - loop:size=16KiB,gap=3
  - loop:size=16KiB,gap=3
  - loop:size=16KiB,gap=3
  - loop:size=16KiB,gap=3
policy: [lru, cache-power-budgeting]
epoch: 200k
warmup: 8M
instructions: 8M
