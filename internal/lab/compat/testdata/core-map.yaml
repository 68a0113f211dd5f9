# With snack-map.yaml, every key of a core map. The core passes only within max-packet, since it loses a second carry.
format: perigee-core
version: 1
ports: {clk: aclk, rst: aresetn}
reset: active-low
tie: {enable: 1}
limits:
  operations: [sum]
  max-packet: 2
