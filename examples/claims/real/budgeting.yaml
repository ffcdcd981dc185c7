# Sen and Wood: power that the LLC does not need buys frequency.
version: 1
machine: sen-wood
policy: [cache-power-budgeting]
# Their interval of 1 s is ten times as long as a recording.
epoch: 5M
warmup: 60M
instructions: 60M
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
    - { draw: 2, cores: 8 }
