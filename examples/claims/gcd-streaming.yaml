# Choi: a tiny hot set with streaming takes every level to its smallest size.
version: 1
machine: choi
# Eight accesses to each line, which then never comes back.
workload: stream:stride=8,gap=2
policy: [lru, gcd-mcr]
instructions: 40M
