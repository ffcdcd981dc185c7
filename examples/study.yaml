# The study that heads docs/results.md. Record its programs, and make it in shards:
#   waykeeper record --suite FOLDER
#   for i in 1 2; do waykeeper sweep examples/study.yaml --trace-dir FOLDER --out study --jobs 1 --shard $i/2 & done
version: 1
# No epoch is set, so each policy runs at its own.
policy:
  [
    static,
    ucp,
    mlp-ucp,
    flexdcp,
    vantage,
    talus,
    pipp,
    prism,
    tadip,
    ta-drrip,
    ship,
    hawkeye,
    mockingjay,
    feedback-bypass,
    early-miss,
    fair-miss-ratio,
    lfoc,
    "flexdcp-qos:targets=0.8",
    "parties:allowance=1.25",
    pcp,
    coop-llc-resizing,
    keeper,
    "keeper:objective=energy",
  ]
warmup: 20M
instructions: 100M
sweep:
  # keeper was tuned on none of these.
  programs:
    - { trace: lua.wkt, class: test }
    - { trace: python.wkt, class: test }
    - { trace: xz.wkt, class: test }
    - { trace: minisat.wkt, class: test }
    - { trace: gnugo.wkt, class: test }
    - { trace: graphviz.wkt, class: test }
    - { trace: heat.wkt, class: test }
    - { trace: matvec.wkt, class: test }
    - { trace: x264.wkt, class: test }
    - name: xz-then-graphviz
      sequence:
        - { trace: xz.wkt, instructions: 50M }
        - { idle: 20M }
        - { trace: graphviz.wkt, instructions: 50M }
    - name: late-heat
      sequence: [{ trace: gnugo.wkt, instructions: 60M }, { trace: heat.wkt, instructions: 40M }]
  # The LLC has 512 KiB for each core.
  mixes:
    - { name: two, draw: 5, cores: 2, from: [test], set: { llc.size: 1MiB } }
    - { name: four, draw: 4, cores: 4, from: [test] }
    - { name: churn-two, programs: [python, xz-then-graphviz], set: { llc.size: 1MiB } }
    - { name: churn-four, programs: [lua, matvec, xz-then-graphviz, late-heat] }
    - { name: eight, draw: 1, cores: 8, from: [test], set: { llc.size: 4MiB } }
