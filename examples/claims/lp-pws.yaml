# Choi and Yeung: at a large threshold, the power check keeps a second way that catches many hits.
version: 1
machine: choi-yeung
workload:
  - zipf-reuse:size=32KiB,ways=8,skew=2,fresh=0.02,gap=2,chains=4
  - zipf:size=8MiB,skew=0.9,gap=2,chains=4
policy: [lru, pws, lp-pws]
set: { policy.tPriv: 3 }
warmup: 2M
instructions: 10M
