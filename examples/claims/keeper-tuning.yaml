# The only real programs that keeper was tuned on. Record them with: waykeeper record --suite FOLDER
version: 1
policy: [ucp, vantage, ta-drrip, early-miss, keeper]
warmup: 20M
instructions: 50M
sweep:
  programs:
    - trace: gcc.wkt
    - trace: bzip2.wkt
    - trace: glpk.wkt
    - trace: metis.wkt
    - trace: jq.wkt
    - trace: perl.wkt
    - trace: sqlite.wkt
    - trace: hmmer.wkt
  mixes:
    - { draw: 6, cores: 2, set: { llc.size: 1MiB } }
    - { draw: 5, cores: 4 }
