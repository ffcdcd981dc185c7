# Choi and Yeung: one allowance for all cores is better spent than one for each.
version: 1
machine: choi-yeung
# A fast program that the L1 serves well, and one that misses much.
workload: ["zipf:size=64KiB,skew=1.5,gap=2,chains=4", "zipf:size=8MiB,skew=0.9,gap=2,chains=4"]
policy: [lru, independent-resizing, pws]
warmup: 2M
instructions: 6M
