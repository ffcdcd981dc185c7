# The two-core mixes of study.yaml, for the parts of the study that cost too much on all mixes.
# docs/results.md has the commands.
version: 1
policy:
  [
    pcp,
    opacu-way-gating,
    scr-wtt,
    gcd-cmp-mcr,
    keeper,
    "keeper:objective=energy",
    "keeper:objective=energy,levels=l1d,l2,llc",
    "keeper:objective=energy,levels=l1d,l2,llc,minPerformance=0.96",
  ]
set: { llc.size: 1MiB }
warmup: 20M
instructions: 100M
sweep:
  programs:
    - trace: lua.wkt
    - trace: python.wkt
    - trace: xz.wkt
    - trace: minisat.wkt
    - trace: gnugo.wkt
    - trace: graphviz.wkt
    - trace: heat.wkt
    - trace: matvec.wkt
    - trace: x264.wkt
    - name: xz-then-graphviz
      sequence:
        - { trace: xz.wkt, instructions: 50M }
        - { idle: 20M }
        - { trace: graphviz.wkt, instructions: 50M }
  mixes:
    - programs: [minisat, heat]
    - programs: [xz, x264]
    - programs: [gnugo, matvec]
    - programs: [heat, lua]
    - programs: [graphviz, xz]
    - programs: [python, xz-then-graphviz]
