# The second of Wu, Chen, Ho, Lee and Tsay's machines: two in-order cores.
version: 1
workload: [btree, spmv]
machine:
  core: { width: 1, rob: 1 }
  l1i: { ways: 4, latency: 1 }
  l1d: { ways: 4, latency: 1 }
  l2: none
  llc: { size: 1MiB, ways: 16, latency: 10, inclusion: inclusive }
  memory: { latencyNs: 65 }
