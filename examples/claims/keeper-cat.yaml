# The mixes that keeper-cat is tested on. Those of six programs have more programs than it has classes.
version: 1
policy: [ucp, dunn, parties, keeper-cat]
epoch: 1M
warmup: 10M
instructions: 40M
sweep:
  programs:
    [
      real-gcc,
      real-lua,
      real-perl,
      real-python,
      real-bzip2,
      real-xz,
      real-glpk,
      real-sqlite,
      real-jq,
      real-metis,
      real-graphviz,
      real-heat,
      real-matvec,
      real-x264,
    ]
  mixes:
    - { draw: 8, cores: 2 }
    - { draw: 5, cores: 4 }
    - { draw: 3, cores: 6 }
