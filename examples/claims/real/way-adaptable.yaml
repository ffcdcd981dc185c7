# Kotera: a program runs on few ways at almost full speed, and the filters keep the cache from shrinking too far.
version: 1
machine: kotera-private
policy:
  - way-adaptable:t1=0.001,t2=0.002
  - way-adaptable
  - way-adaptable:t1=0.029,t2=0.030
  - way-adaptable:bits=0
  - way-adaptable:bits=3,symmetric=true
set: { policy.level: l1d }
# About 100,000 accesses to the L1D.
epoch: 300k instructions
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
    - { draw: 6, cores: 1 }
