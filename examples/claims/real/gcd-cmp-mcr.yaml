# Choi: PCP saves more than thresholded UCP, and horizontal grouping more than vertical.
version: 1
machine: choi
policy:
  - ucp
  - coop-llc-resizing
  - pcp
  - gcd-cmp-mcr
  - gcd-cmp-mcr:grouping=vertical
  - gcd-cmp-mcr:grow=true
warmup: 30M
instructions: 50M
sweep:
  programs:
    - trace: gcc.wkt
    - trace: lua.wkt
    - trace: python.wkt
    - trace: bzip2.wkt
    - trace: xz.wkt
    - trace: glpk.wkt
    - trace: sqlite.wkt
    - trace: metis.wkt
    - trace: heat.wkt
    - trace: x264.wkt
  mixes:
    - { draw: 4, cores: 2 }
