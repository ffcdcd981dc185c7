# Sen and Wood: a working set near the whole LLC stays at the baseline.
version: 1
machine: sen-wood
workload:
  - uniform:size=3840KiB,gap=7,chains=4
  - uniform:size=3840KiB,gap=7,chains=4
  - uniform:size=3840KiB,gap=7,chains=4
  - uniform:size=3840KiB,gap=7,chains=4
  - uniform:size=3840KiB,gap=7,chains=4
  - uniform:size=3840KiB,gap=7,chains=4
  - uniform:size=3840KiB,gap=7,chains=4
  - uniform:size=3840KiB,gap=7,chains=4
policy: [lru, cache-power-budgeting]
epoch: 200k
warmup: 3M
instructions: 8M
