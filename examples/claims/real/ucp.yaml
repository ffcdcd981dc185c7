# Grøvdal: UCP beats LRU, by more with more cores, and PIPP and PriSM do not.
version: 1
set: { l2: none, llc.size: 1MiB, llc.ways: 32 }
policy: [static, ucp, pipp, prism]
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
    - { draw: 5, cores: 2 }
    - { draw: 5, cores: 4 }
