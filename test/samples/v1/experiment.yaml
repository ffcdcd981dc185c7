version: 1
cores:
  - { trace: tiny.din, format: din }
  - { workload: "loop:size=512,stores=0.5" }
workload: stream:gap=3
policy: min-misses
machine: machine.yaml
set: { policy.decay: 0.25, umon: { sets: all } }
instructions: 300
warmup: 100
epoch: 40accesses
monitor: [umon]
seed: 7
