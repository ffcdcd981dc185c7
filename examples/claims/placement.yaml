# Mahrom: loops that are somewhat larger than their shares keep a part of their lines.
version: 1
machine: mahrom
workload:
  - loop:size=320KiB,stride=16
  - loop:size=384KiB,stride=16
policy:
  - static
  - ucp
warmup: 1M
instructions: 4M
epoch: 1M instructions
