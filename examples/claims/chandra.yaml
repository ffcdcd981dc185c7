# Chandra, Guo, Kim and Solihin's two cores, without their prime-modulo index.
version: 1
workload: [btree, spmv]
machine:
  core: { width: 4, rob: 152, mhz: 3200 }
  l1i: { ways: 4, latency: 2 }
  l1d: { ways: 4, latency: 2 }
  l2: none
  llc: { size: 512KiB, ways: 8, latency: 12, inclusion: inclusive }
  memory: { latencyNs: 113, gbPerSecond: 6.4 }
