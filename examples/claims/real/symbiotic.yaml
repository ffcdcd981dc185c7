# Choi and Yeung: resizing the L1Ds and the LLC together saves more than either does.
version: 1
machine: choi-yeung
policy: [static, independent-resizing, pws, lp-pws, coop-llc-resizing, scr-wtt]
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
