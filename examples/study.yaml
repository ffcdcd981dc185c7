# The study that heads docs/results.md. It needs Ramulator's SPEC CPU2006 traces and those of MemBen:
#   waykeeper sweep examples/study.yaml --trace-dir FOLDER --out study
version: 1
policy: all
# Epochs are a twelfth of the usual 5 M cycles, so eight times the usual sets have shadow tags.
epoch: 400k
set: { umon.sets: 256 }
warmup: 500k
sweep:
  # Each runs for about 8 M cycles when alone. The classes are model-labelled, from the miss curves.
  programs:
    - { workload: btree, instructions: 3M, class: friendly }
    - { workload: hash-join, instructions: 2M, class: friendly }
    - { workload: bfs, instructions: 1.5M, class: friendly }
    - { workload: spmv, instructions: 3M, class: friendly }
    - { workload: sort, instructions: 8M, class: friendly }
    - { name: zipf, workload: "zipf:gap=47", instructions: 9M, class: friendly }
    - { name: uniform, workload: "uniform:gap=47,chains=2", instructions: 10M, class: friendly }
    - { workload: pointer-chase, instructions: 2M, class: fitting }
    - { workload: kmeans, instructions: 6M, class: thrashing }
    - { name: loop, workload: "loop:gap=47,size=3MiB", instructions: 5M, class: thrashing }
    - { name: stream, workload: "stream:gap=47", instructions: 5M, class: streaming }
    - { name: copy, workload: "stream:gap=31,stores=0.5", instructions: 5M, class: streaming }
    - { trace: 403.gcc.gz, instructions: 30M, class: insensitive }
    - { trace: 435.gromacs.gz, instructions: 30M, class: insensitive }
    - { trace: 444.namd.gz, instructions: 30M, class: insensitive }
    - { trace: 447.dealII.gz, instructions: 30M, class: insensitive }
    - { trace: 456.hmmer.gz, instructions: 30M, class: fitting }
    - { trace: 458.sjeng.gz, instructions: 30M, class: insensitive }
    - { trace: 464.h264ref.gz, instructions: 30M, class: fitting }
    - { trace: grep-reduce0.tar.gz, instructions: 17M, class: friendly }
    - { trace: h264-decode.tar.gz, instructions: 2M, class: streaming }
    - { trace: netperf_tcprr_v4.tar.gz, instructions: 30M, class: insensitive }
    - { trace: netperf_tcpstream_v4.tar.gz, instructions: 30M, class: friendly }
    - { trace: sort-map0.tar.gz, instructions: 25M, class: friendly }
  mixes:
    - { draw: 14, cores: 2 }
    - { draw: 10, cores: 4 }
    - { draw: 4, cores: 8 }
    # The traces have no program counters, so these are all that some rules can run on.
    - name: built-in-2
      draw: 6
      cores: 2
      from:
        &built-in [
          btree,
          hash-join,
          bfs,
          spmv,
          sort,
          zipf,
          uniform,
          pointer-chase,
          kmeans,
          loop,
          stream,
          copy,
        ]
    - { name: built-in-4, draw: 4, cores: 4, from: *built-in }
    - { name: built-in-8, draw: 2, cores: 8, from: *built-in }
