# The only mixes that keeper-cat was tuned on. keeper-cat.yaml has the same method, and none of them.
version: 1
policy: [ucp, keeper-cat]
epoch: 1M
warmup: 10M
instructions: 40M
sweep:
  programs:
    [
      real-gcc,
      real-lua,
      real-python,
      real-bzip2,
      real-glpk,
      real-metis,
      real-graphviz,
      real-heat,
      real-matvec,
      real-x264,
    ]
  mixes:
    - [real-gcc, real-matvec]
    - [real-x264, real-matvec]
    - [real-glpk, real-metis]
    - [real-bzip2, real-lua]
    - [real-graphviz, real-heat]
    - [real-gcc, real-bzip2, real-glpk, real-metis]
    - [real-python, real-graphviz, real-matvec, real-lua]
    - [real-gcc, real-python, real-glpk, real-heat]
