# Moretó: a hungry thread beside hungry ones runs at or above its target.
version: 1
machine: moreto
workload:
  - uniform:size=768KiB,gap=63,chains=1
  - uniform:size=1MiB,gap=63,chains=1
  - uniform:size=1MiB,gap=63,chains=1
  - uniform:size=1MiB,gap=63,chains=1
policy:
  - flexdcp-qos:mode=exact,targets=0.2
  - flexdcp-qos:mode=exact,targets=0.4
  - flexdcp-qos:mode=exact,targets=0.6
  - flexdcp-qos:mode=exact,targets=0.8
warmup: 8M
instructions: 80M
