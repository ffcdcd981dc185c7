# Choi and Yeung: on an L1-heavy mix, SCR keeps more LLC than resizing the LLC alone, and still saves more.
version: 1
machine: choi-yeung
workload: [matmul, "zipf:size=512KiB,skew=1.2,gap=2,chains=4"]
policy: [static, coop-llc-resizing, scr-wtt]
warmup: 10M
instructions: 40M
