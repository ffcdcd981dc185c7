# Two programs that want most of the cache in turn. A fixed split suits neither.
version: 1
workload:
  - uniform:size=1536KiB,instructions=8M+stream:instructions=2M
  - stream:instructions=2M+uniform:size=1536KiB,instructions=8M
policy: [lru, static, ucp, ./patient-ucp.ts]
machine: server.yaml
instructions: 20M
epoch: 500k
