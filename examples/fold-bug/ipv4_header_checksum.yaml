format: perigee-core
version: 1
ports:
  clk: clk_i
  rst: none
request:                # with no valid, the core takes a request every clock
  fields:
    header_i: 0-19      # these octets of the IP packet, as one big-endian number
result:
  latency: 2            # in the place of valid
  value: checksum_o
  is: ip-header         # and not the transport checksum
limits:
  ip-options: false
