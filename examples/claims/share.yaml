# Deayton and Chung: deep reuse in a few sets, beside a program that needs more ways in all.
version: 1
set:
  l2: none
  llc.size: 1MiB
workload:
  - uniform:size=1MiB,stride=32KiB,chains=2
  - uniform:size=1MiB,chains=2
policy:
  - lru
  - ucp
  - share-all
  - share-subset
warmup: 4M
instructions: 6M
epoch: 1M
