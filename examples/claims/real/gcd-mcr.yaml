# Choi: resizing all levels of one core saves power within a slowdown of 1%.
version: 1
machine: choi
policy: [gcd-mcr, "gcd-mcr:grow=true"]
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
    - { draw: 10, cores: 1 }
