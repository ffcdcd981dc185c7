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
    - [real-bzip2, real-matvec]
    - [real-sqlite, real-heat]
    - [real-metis, real-gcc]
    - [real-glpk, real-heat]
    - [real-sqlite, real-bzip2]
    - [real-metis, real-perl]
    - [real-x264, real-metis]
    - [real-xz, real-heat, real-x264, real-perl]
    - [real-gcc, real-x264, real-jq, real-graphviz]
    - [real-python, real-x264, real-bzip2, real-matvec]
    - [real-glpk, real-xz, real-sqlite, real-x264]
    - [real-perl, real-glpk, real-gcc, real-graphviz]
    - [real-xz, real-matvec, real-sqlite, real-perl, real-python, real-gcc]
    - [real-glpk, real-metis, real-graphviz, real-gcc, real-jq, real-sqlite]
    - [real-heat, real-xz, real-python, real-bzip2, real-matvec, real-graphviz]
