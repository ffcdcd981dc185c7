# Choi: where L1-bound and L2-bound phases alternate, the online policy beats its own offline form.
version: 1
machine: choi
# Each phase is about as long as a search: 125 epochs of 20,000 cycles.
workload: uniform:size=28KiB,gap=2,chains=1,instructions=2M+uniform:size=200KiB,gap=2,chains=1,instructions=700k
policy: [gcd-mcr]
epoch: 20k
instructions: 10800k
