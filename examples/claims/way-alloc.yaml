# Kotera: D gives ways to the core that reuses them, while the miss rate feeds the one that streams.
version: 1
machine: kotera
workload: ["zipf-reuse:skew=0.5,gap=7,chains=2", "zipf-reuse:skew=8,fresh=0.5,gap=7,chains=2"]
policy: [lru, static, ucp, way-alloc, "way-alloc:metric=miss-rate", "way-alloc:metric=accesses"]
instructions: 20M
