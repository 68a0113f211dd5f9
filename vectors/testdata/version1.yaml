# Frozen: every release must read this file as it is.
format: perigee-vectors
version: 1
block: compress
parameters: {contexts: 4, ranges: 2}
seed: 18446744073709551615
vectors:
  - name: "every key, \"quoted\" é"
    covers: 3.60
    reset: true
    op: open
    flags: [resume]
    argument: 3
    request: c000 0050 00001000 00002000 8000 2a
    status: ok
    response:
  - {op: 0, flags: 0x83, argument: 010, request: 0001, status: bad-operation}
  - name: numbers
    op: 200
    request: 1e10
    status: 77
    response: |
      00:AB
      0xcd
