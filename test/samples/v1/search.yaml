version: 1
workload: zipf:size=8KiB
policy: "way-adaptable:bits=1,t1=0.2,t2=0.4"
set: { l1d.size: 512, l2: none, llc.size: 8KiB, llc.ways: 4 }
search: { objective: energy, slowdown: 50%, extraPower: 10%, levels: llc }
instructions: 4k
epoch: 20 accesses
