# Frozen: every release must read this file as it is.
format: perigee-vectors
version: 1
block: ltp-build
vectors:
  - name: a report
    request:
      descriptors:
        - {Type: 8, engine: 0x10, session: "18446744073709551615", report: 07, checkpoint: 5, upper: 6000, lower: 1000,
           claims: [[0, 2000], [3000, 500]]}
    response: {datagram: "08 10 81ffffffffffffffff7f 00 07 05 ae70 8768 02 00 8f50 9738 8374"}
  - name: data with extensions, and a cancel
    request:
      descriptors:
        - type: 0
          engine: 1
          session: 2
          client: 1
          offset: 9
          data: 1e10
          header_extensions: [{tag: 192}]
          trailer_extensions: [{tag: 1, length: 2, value: "bb:CC"}]
        - {type: 12, engine: 1, session: 2, reason: 2}
    response: 00 01 02 11 c0 00 01 09 02 1e10 01 02 bbcc 0c 01 02 00 02
  - name: wrong counts
    request: {descriptors: [{type: 8, engine: 1, session: 2, report: 7, checkpoint: 0, upper: 9, lower: 0,
                             claims: [], claim_count: 1, header_count: 2, trailer_count: 3}]}
    status: truncated
