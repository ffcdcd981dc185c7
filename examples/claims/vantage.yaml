# Sanchez and Kozyrakis: with as many cores as ways, Vantage gains where ways and PIPP cannot.
version: 1
set:
  l2: none
  memory.gbPerSecond: 51.2
workload:
  - uniform:size=192KiB,chains=2
  - uniform:size=192KiB,chains=2
  - uniform:size=192KiB,chains=2
  - uniform:size=192KiB,chains=2
  - loop:size=288KiB,chains=2
  - loop:size=288KiB,chains=2
  - loop:size=288KiB,chains=2
  - loop:size=288KiB,chains=2
  - zipf:size=1MiB,chains=2
  - zipf:size=1MiB,chains=2
  - zipf:size=1MiB,chains=2
  - zipf:size=1MiB,chains=2
  - stream:gap=63
  - stream:gap=63
  - stream:gap=63
  - stream:gap=63
policy:
  - lru
  - ucp
  - pipp
  - vantage
  - vantage:array=set-associative
warmup: 2M
instructions: 2M
epoch: 1M
