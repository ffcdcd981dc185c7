version: 1
workload: ["uniform:size=1KiB", "stream"]
machine:
  l1d: { size: 128, ways: 2 }
  l2: none
  llc: { size: 1KiB, ways: 4 }
instructions: 1500
epoch: 2000 instructions
