# Kotera: most programs' hits follow a Zipf law by stack position, and a cyclic scan does not.
version: 1
machine: kotera
workload: [matmul, stencil, hash-join, bfs, btree, sort, spmv, "loop:size=512KiB"]
instructions: 20M
