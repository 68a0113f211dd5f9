format: perigee-core
version: 1
ports:
  rst: rst_n
reset: active-low
request:
  header:               # the fields have a handshake of their own
    valid: hdr_valid
    ready: hdr_ready
  fields:               # octets of the IP packet, both ends included
    hdr_src_addr: 12-15
    hdr_dst_addr: 16-19
    hdr_src_port: 20-21
    hdr_dst_port: 22-23
    hdr_udp_length: 24-25
  valid: payload_tvalid
  ready: payload_tready
  last: payload_tlast
  data: payload_tdata
  keep: payload_tkeep
  from: 28              # the stream starts after the IP and UDP headers
result:
  valid: csum_valid
  ready: csum_ready
  value: csum
  is: transport         # and not the IP header's checksum
limits:                 # the fields are at those offsets only in these packets
  ip: [4]
  ip-options: false
  protocols: [udp]
