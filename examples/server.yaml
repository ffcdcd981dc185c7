# A slice of a server: an LLC whose way count is no power of two, partitioned by masks.
version: 1
llc:
  size: 2200KiB
  ways: 11
  latency: 36
core: { rob: 224, mhz: 2500 }
enforcement: way-mask
