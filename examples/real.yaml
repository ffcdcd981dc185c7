# Four real programs share an LLC of 2 MiB: waykeeper compare examples/real.yaml
# GCC and bzip2 gain from every way, GLPK needs a megabyte, and METIS misses at any size.
version: 1
workload: [real-gcc, real-bzip2, real-glpk, real-metis]
warmup: 10M
instructions: 40M
