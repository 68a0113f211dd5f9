format: perigee-core
version: 1
interfaces:             # a port cannot set the parameters of its interface
  packet: {DATA_W: 16}
request:                # with no keep, packets are whole beats
  valid: packet.valid
  ready: packet.ready
  last: packet.last
  data: packet.data
  width: 16             # for `perigee vectors gen`, which cannot see the port
result:                 # with no value, the core only verifies
  valid: done
  status:
    bad_checksum: bad-ip-checksum
  status-timing: with-valid
  is: ip-header         # it does not look at the transport checksum
