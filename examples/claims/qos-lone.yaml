# Moretó: a hungry thread beside hungry ones, all with lone misses, runs at or above its target.
version: 1
machine: moreto
workload:
  - uniform:size=768KiB,gap=299
  - uniform:size=1MiB,gap=299
  - uniform:size=1MiB,gap=299
  - uniform:size=1MiB,gap=299
policy:
  - flexdcp-qos:mode=exact,targets=0.2
  - flexdcp-qos:mode=exact,targets=0.4
  - flexdcp-qos:mode=exact,targets=0.6
  - flexdcp-qos:mode=exact,targets=0.8
warmup: 40M
instructions: 400M
