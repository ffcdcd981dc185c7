# Choi: PCP gates the nearly useless ways that UCP hands out, which thresholded UCP keeps.
version: 1
machine: choi
# The first needs one way. The second gains a little less from each further one.
workload: ["uniform:size=400KiB,gap=2,chains=2", "zipf:size=8MiB,skew=1.8,gap=2,chains=2"]
policy: [ucp, coop-llc-resizing, pcp]
search: { reference: ucp }
epoch: 2M
warmup: 10M
instructions: 20M
