format: perigee-core
version: 1
ports:
  rst: reset
request:                # with no ready, the core takes every beat
  valid: in_valid
  first: in_startofpacket
  last: in_endofpacket
  data: in_data
  empty: in_empty       # the number of unused lanes on the last beat
  order: big            # the first octet is in the highest lane
result:                 # with no ready, it is there for one clock
  valid: done
  value: checksum
