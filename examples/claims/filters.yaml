# Kotera: on an irregular program, the state machines keep the cache from shrinking too far.
version: 1
machine: kotera-private
# Phases of 5, 2, 3 and 1 epochs, with high and low locality in turn.
workload: "zipf-reuse:size=64KiB,skew=4,gap=2,chains=2,instructions=1500k\
  +zipf-reuse:size=64KiB,skew=0.5,gap=2,chains=2,instructions=600k\
  +zipf-reuse:size=64KiB,skew=4,gap=2,chains=2,instructions=900k\
  +zipf-reuse:size=64KiB,skew=0.5,gap=2,chains=2,instructions=300k"
policy:
  - lru
  - way-adaptable:bits=0
  - way-adaptable:bits=2,symmetric=true
  - way-adaptable:bits=2
  - way-adaptable:bits=3,symmetric=true
  - way-adaptable:bits=3
  - way-adaptable:bits=4
set: { policy.level: l1d }
epoch: 300k instructions
instructions: 45M
