# Choi: resizing all levels saves more than any one does. Give each kernel in turn with --workload.
version: 1
machine: choi
workload: btree
policy: [gcd-mcr]
# A tenth of the source's epoch, so that a run holds a whole search.
epoch: 20k
warmup: 2M
instructions: 4M
