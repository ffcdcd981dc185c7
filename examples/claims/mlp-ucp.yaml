# Kaseridis, Iqbal and John: UCP gives the ways to a program of high MLP for its many misses. Weighing
# by MLP moves them to one of low MLP, so that both throughput and misses rise.
version: 1
machine: kaseridis
# The claim needs the second to have more hits than the first, but not by as much as its MLP is higher.
workload:
  - uniform:size=3MiB,gap=199,chains=1
  - uniform:size=3MiB,burst=6,gap=594
policy:
  - ucp
  - mlp-ucp
warmup: 60M
instructions: 20M
# Both policies count per epoch, so the program that is fed first runs faster and keeps its ways. In an
# epoch this long, both have filled their shadow tags by the first decision.
epoch: 120M instructions
