# The study's mix of 16 cores. A run of it takes minutes, so it has fewer policies than study.yaml.
version: 1
policy: [ucp, vantage, ta-drrip, early-miss, keeper]
set: { llc.size: 8MiB, llc.ways: 32 }
warmup: 20M
instructions: 100M
sweep:
  programs:
    - trace: hmmer.wkt
    - trace: xz.wkt
    - trace: matvec.wkt
    - trace: metis.wkt
    - trace: gnugo.wkt
    - trace: lua.wkt
    - trace: glpk.wkt
    - trace: x264.wkt
    - trace: gcc.wkt
    - trace: bzip2.wkt
    - trace: jq.wkt
    - trace: python.wkt
    - trace: sqlite.wkt
    - trace: perl.wkt
    - trace: heat.wkt
    - trace: graphviz.wkt
  mixes:
    - name: sixteen
      programs:
        [
          hmmer,
          xz,
          matvec,
          metis,
          gnugo,
          lua,
          glpk,
          x264,
          gcc,
          bzip2,
          jq,
          python,
          sqlite,
          perl,
          heat,
          graphviz,
        ]
