version: 1
workload: ["spmv:size=4KiB,threads=2"]
policy: lru
machine:
  l1d: { size: 512, ways: 2 }
  l2: none
  llc: { size: 2KiB, ways: 4 }
instructions: 1500
epoch: 2000 instructions
