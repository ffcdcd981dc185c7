# Moretó: counting bursts of misses predicts the IPC at any way count from a run at another.
version: 1
machine: moreto
workload:
  - matmul
  - stencil
  - hash-join
  - bfs
  - btree
  - sort
  - spmv
warmup: 1M
instructions: 1M
