version: 1
workload: ["loop:size=1KiB", "stream"]
policy: mcfq
machine:
  l1d: { size: 128, ways: 2 }
  l2: none
  llc: { size: 2KiB, ways: 4 }
  barriers: [400, 200]
  mlp: { hshrs: 8 }
  victimTags: { depth: 2 }
monitor: [mlp-sdh, opacu, victim-tag-monitor]
instructions: 800
epoch: 1barrier
