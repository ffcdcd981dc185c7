# Petoumenos, Keramidas and Kaxiras: a loop of 1.5 times the LLC.
version: 1
set:
  l2: none
  llc.size: 1MiB
workload:
  - loop:size=1536KiB,chains=2
policy:
  - lru
  - dip
  - drrip
  - rdm
  - rdm-sc
  - oracle-replacement
warmup: 8M
instructions: 4M
