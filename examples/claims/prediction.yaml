# Sen and Wood: sampled reuse distances predict the miss rate of 25 shapes, and better than way counters.
version: 1
machine: sen-wood
workload: ["zipf:size=32MiB,gap=7", "bfs:size=16MiB", "btree:size=8MiB", "hash-join:size=4MiB"]
warmup: 10M
instructions: 20M
