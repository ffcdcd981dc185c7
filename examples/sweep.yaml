# A small study: waykeeper sweep examples/sweep.yaml --out study
version: 1
policy: [lru, static, ucp, drrip]
set: { l2.size: 64KiB }
warmup: 300k
instructions: 1.5M
epoch: 200k
sweep:
  programs:
    - { name: zipf, workload: "zipf:size=1MiB", class: friendly }
    - { name: btree, workload: "btree:size=512KiB", class: friendly }
    - { name: loop, workload: "loop:size=384KiB,chains=2", class: fitting }
    - { name: stencil, workload: "stencil:size=256KiB", class: fitting }
    - { workload: stream, class: streaming }
  mixes:
    - [loop, stream]
    - { draw: 2, classes: [friendly, streaming] }
    - { draw: 2, cores: 3 }
  settings:
    llc.size: [512KiB, 1MiB]
