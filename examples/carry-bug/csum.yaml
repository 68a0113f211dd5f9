format: perigee-core
version: 1
ports:
  clk: aclk
  rst: aresetn
reset: active-low
limits:
  max-packet: 1500
