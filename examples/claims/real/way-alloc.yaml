# Kotera: locality shares the ways almost as well as UCP, and gating saves energy at equal speed.
version: 1
machine: kotera
policy:
  - static
  - ucp
  - way-alloc
  - way-alloc:metric=miss-rate
  - way-alloc:metric=accesses
  - way-alloc-power
  - way-alloc-power:t1=0.1,t2=0.5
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
