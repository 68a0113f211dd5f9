format: perigee-core
version: 1
request:
  header: {valid: command_valid, ready: command_ready}
  length: command[23:16]
  argument: command[15:0]
  valid: in_valid
  ready: in_ready
  data: in_data
  prefix: 2
result: {valid: out_valid, ready: ~out_full, last: out_last, keep: out_keep, data: out_data, at: 3}
