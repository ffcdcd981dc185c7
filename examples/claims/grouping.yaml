# Choi: horizontal grouping saves more than vertical where cores differ widely in L1 access rate.
version: 1
machine: choi
workload: [matmul, "zipf:gap=2,chains=2,skew=1.2", "btree", "pointer-chase:gap=30"]
policy: [ucp, "gcd-cmp-mcr:grouping=vertical", gcd-cmp-mcr]
warmup: 2M
instructions: 15M
