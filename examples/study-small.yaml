# A small form of the study, from the programs that come with the package. It takes about a minute:
#   waykeeper sweep examples/study-small.yaml --out study
version: 1
policy: [static, ucp, vantage, ta-drrip, mockingjay, early-miss, keeper]
warmup: 10M
instructions: 30M
sweep:
  programs: [real-lua, real-python, real-xz, real-graphviz, real-heat, real-matvec, real-x264]
  mixes:
    - { name: two, draw: 4, cores: 2, set: { llc.size: 1MiB } }
    - { name: four, draw: 2, cores: 4 }
