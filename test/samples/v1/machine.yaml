version: 1
line: 32
l1i: { size: 128, ways: 2, latency: 1 }
l1d: { size: 128, ways: 2, replacement: plru, writePolicy: write-through, writeAllocate: false }
l2: { size: 256, ways: 4, replacement: fifo }
llc: { size: 1KiB, ways: 4, inclusion: inclusive }
core: { width: 2, rob: 16, mshrs: 4, mhz: 1000 }
memory: { latencyNs: 50, gbPerSecond: 6.4 }
umon.sampling: staggered
enforcement: way-mask
