# On the wire, a segment is its control octet, engine, session and extension counts, and then its
# content. A descriptor names the same fields: see docs/vectors.md. A claim is [offset, length].
# Lengths and counts are given only where they are wrong on purpose. A request that fields cannot
# spell is in hex, with a 64-bit word for each field: see docs/blocks.md.
format: perigee-vectors
version: 1
block: ltp-build
vectors:
  # The two examples of RFC 5326 3.2.2.
  - name: the first example of a report
    covers: LTP-REPORT, LTP-CLAIM
    request:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 5, upper: 6000, lower: 0, claims: [[0, 6000]]}
    response: "08 01 02 00 07 05 ae70 00 01 00 ae70"

  - name: the second example of a report
    covers: LTP-REPORT, LTP-CLAIM
    request:
      descriptors:
        - type: 8
          engine: 1
          session: 2
          report: 7
          checkpoint: 5
          upper: 6000
          lower: 1000
          claims: [[0, 2000], [3000, 500]]
    response: "08 01 02 00 07 05 ae70 8768 02 00 8f50 9738 8374"

  - name: an asynchronous report, with claims one octet apart
    covers: LTP-REPORT, LTP-CLAIM
    request:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 0, upper: 10, lower: 0, claims: [[1, 4], [6, 4]]}
    response: "08 01 02 00 07 00 0a 00 02 01 04 06 04"

  - name: red data
    covers: LTP-DATA
    request:
      descriptors:
        - {type: 0, engine: 1, session: 2, client: 1, offset: 1000, data: "616263"}
    response: "00 01 02 00 01 8768 03 616263"

  - name: a checkpoint that answers a report
    covers: LTP-DATA, LTP-CHECKPOINT
    request:
      descriptors:
        - {type: 1, engine: 1, session: 2, client: 1, offset: 0, checkpoint: 5, report: 7, data: "616263"}
    response: "01 01 02 00 01 00 03 05 07 616263"

  - name: the end of the red part, with a whole word of data
    covers: LTP-DATA, LTP-CHECKPOINT
    request:
      descriptors:
        - {type: 2, engine: 1, session: 2, client: 1, offset: 0, checkpoint: 5, report: 0, data: "6162636465666768"}
    response: "02 01 02 00 01 00 08 05 00 6162636465666768"

  - name: the end of a red block, with a word and an octet
    covers: LTP-DATA, LTP-CHECKPOINT
    request:
      descriptors:
        - {type: 3, engine: 1, session: 2, client: 1, offset: 0, checkpoint: 5, report: 0, data: "616263646566676869"}
    response: "03 01 02 00 01 00 09 05 00 6162636465666768 69"

  - name: green data
    covers: LTP-DATA
    request:
      descriptors:
        - {type: 4, engine: 1, session: 2, client: 1, offset: 9, data: "616263"}
    response: "04 01 02 00 01 09 03 616263"

  - name: the end of a green block, with no data
    covers: LTP-EMPTY-DATA
    request:
      descriptors:
        - {type: 7, engine: 1, session: 2, client: 1, offset: 12}
    response: "07 01 02 00 01 0c 00"

  - name: a report acknowledgment
    covers: LTP-REPORT-ACK
    request:
      descriptors:
        - {type: 9, engine: 1, session: 2, report: 2748}
    response: "09 01 02 00 953c"

  - name: a cancel from the sender
    covers: LTP-CANCEL
    request:
      descriptors:
        - {type: 12, engine: 1, session: 2, reason: 2}
    response: "0c 01 02 00 02"

  - name: its acknowledgment to the sender
    covers: LTP-CANCEL
    request:
      descriptors:
        - {type: 13, engine: 1, session: 2}
    response: "0d 01 02 00"

  - name: a cancel from the receiver, whose reserved reason is no SDNV
    covers: LTP-RESERVED-REASON
    request:
      descriptors:
        - {type: 14, engine: 1, session: 2, reason: 255}
    response: "0e 01 02 00 ff"

  - name: its acknowledgment to the receiver
    covers: LTP-CANCEL
    request:
      descriptors:
        - {type: 15, engine: 1, session: 2}
    response: "0f 01 02 00"

  - name: extensions around data
    covers: LTP-EXTENSIONS
    request:
      descriptors:
        - type: 0
          engine: 1
          session: 2
          header_extensions: [{tag: 0, value: "aa"}, {tag: 192}]
          client: 1
          offset: 0
          data: "616263"
          trailer_extensions: [{tag: 1, value: "bbcc"}]
    response: "00 01 02 21 00 01 aa c0 00 01 00 03 616263 01 02 bbcc"

  - name: trailer extensions straight after header extensions
    covers: LTP-EXTENSIONS
    request:
      descriptors:
        - type: 13
          engine: 1
          session: 2
          header_extensions: [{tag: 1}]
          trailer_extensions: [{tag: 255, value: "aa"}]
    response: "0d 01 02 11 01 00 ff 01 aa"

  - name: three segments in a datagram
    covers: LTP-DATAGRAM
    request:
      descriptors:
        - {type: 9, engine: 1, session: 2, report: 7}
        - {type: 4, engine: 1, session: 2, client: 1, offset: 9, data: "616263"}
        - {type: 15, engine: 1, session: 2}
    response: "09 01 02 00 07 04 01 02 00 01 09 03 616263 0f 01 02 00"

  - name: the largest session ID
    covers: LTP-HEADER
    request:
      descriptors:
        - {type: 13, engine: 0xffffffffffffffff, session: 0xffffffffffffffff}
    response: "0d 81ffffffffffffffff7f 81ffffffffffffffff7f 00"

  - name: data that ends at the largest offset
    covers: LTP-OFFSET-LIMIT
    request:
      descriptors:
        - {type: 4, engine: 1, session: 2, client: 1, offset: 0xfffffffffffffffc, data: "616263"}
    response: "04 01 02 00 01 81ffffffffffffffff7c 03 616263"

  - name: padding is ignored
    covers: LTP-DESCRIPTOR
    request: "0000000000000004 0000000000000001 0000000000000002 0000000000000000
      0000000000000001 0000000000000009 0000000000000003 0000000000000000
      0000000000000000 616263ffffffffff"
    response: "04 01 02 00 01 09 03 616263"

  - name: nothing
    covers: LTP-DESCRIPTOR
    status: truncated

  - name: a header without its extension counts
    covers: LTP-DESCRIPTOR
    request: "000000000000000d 0000000000000001 0000000000000002"
    status: truncated

  - name: data that is cut short
    covers: LTP-DESCRIPTOR
    request:
      descriptors:
        - {type: 0, engine: 1, session: 2, client: 1, offset: 0, length: 9, data: "6162636465666768"}
    status: truncated

  - name: a length of 65,536
    covers: LTP-COUNT-LIMIT
    request:
      descriptors:
        - {type: 0, engine: 1, session: 2, client: 1, offset: 0, length: 65536, data: ""}
    status: truncated

  - name: a missing claim
    covers: LTP-DESCRIPTOR
    request:
      descriptors:
        - type: 8
          engine: 1
          session: 2
          report: 7
          checkpoint: 5
          upper: 10
          lower: 0
          claim_count: 2
          claims: [[0, 4]]
    status: truncated

  - name: a missing trailer extension
    covers: LTP-DESCRIPTOR
    request:
      descriptors:
        - {type: 13, engine: 1, session: 2, trailer_count: 1}
    status: truncated

  - name: version 1
    covers: LTP-VERSION
    request:
      descriptors:
        - {type: 0x1d, engine: 1, session: 2}
    status: bad-version

  - name: the version is checked before the type
    covers: LTP-VERSION, BLOCK-PRECEDENCE
    request: "0000000000000085"
    status: bad-version

  - name: type 5
    covers: LTP-TYPE-UNDEFINED
    request:
      descriptors:
        - {type: 5, engine: 1, session: 2}
    status: bad-type

  - name: type 6
    covers: LTP-TYPE-UNDEFINED
    request:
      descriptors:
        - {type: 6, engine: 1, session: 2}
    status: bad-type

  - name: type 10
    covers: LTP-TYPE-UNDEFINED
    request:
      descriptors:
        - {type: 10, engine: 1, session: 2}
    status: bad-type

  - name: type 11
    covers: LTP-TYPE-UNDEFINED
    request:
      descriptors:
        - {type: 11, engine: 1, session: 2}
    status: bad-type

  - name: a fault in the second segment
    covers: LTP-ALL-OR-NOTHING
    request: "000000000000000d 0000000000000001 0000000000000002 0000000000000000
      0000000000000005"
    status: bad-type

  - name: data that ends past the largest offset
    covers: LTP-OFFSET-LIMIT
    request:
      descriptors:
        - {type: 4, engine: 1, session: 2, client: 1, offset: 0xfffffffffffffffd, data: "616263"}
    status: bad-offset

  - name: a checkpoint numbered zero
    covers: LTP-CHECKPOINT-ZERO
    request:
      descriptors:
        - {type: 1, engine: 1, session: 2, client: 1, offset: 0, checkpoint: 0, report: 7, data: "616263"}
    status: zero-checkpoint

  - name: a report numbered zero
    covers: LTP-REPORT-ZERO
    request:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 0, checkpoint: 5, upper: 10, lower: 0, claims: [[0, 10]]}
    status: zero-report

  - name: an acknowledgment of report zero
    covers: LTP-REPORT-ZERO
    request:
      descriptors:
        - {type: 9, engine: 1, session: 2, report: 0}
    status: zero-report

  - name: equal bounds
    covers: LTP-BOUNDS
    request:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 5, upper: 10, lower: 10, claims: [[0, 1]]}
    status: bad-bounds

  - name: reversed bounds
    covers: LTP-BOUNDS
    request:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 5, upper: 10, lower: 11, claims: [[0, 1]]}
    status: bad-bounds

  - name: a report without claims
    covers: LTP-CLAIM-COUNT
    request:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 5, upper: 10, lower: 0, claims: []}
    status: no-claims

  - name: claims that touch
    covers: LTP-CLAIM-ORDER
    request:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 5, upper: 10, lower: 0, claims: [[0, 4], [4, 1]]}
    status: claim-order

  - name: a claim of no octets
    covers: LTP-CLAIM-LENGTH
    request:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 5, upper: 10, lower: 0, claims: [[3, 0]]}
    status: empty-claim

  - name: a claim that the lower bound lifts past the upper
    covers: LTP-CLAIM-BOUNDS
    request:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 5, upper: 10, lower: 2, claims: [[4, 5]]}
    status: claim-bounds

  - name: a claim whose end wraps to zero
    covers: LTP-CLAIM-BOUNDS
    request:
      descriptors:
        - type: 8
          engine: 1
          session: 2
          report: 7
          checkpoint: 5
          upper: 10
          lower: 0
          claims: [[1, 0xffffffffffffffff]]
    status: claim-bounds

  - name: part of a word comes before any other fault
    covers: BLOCK-PRECEDENCE
    request: "0000000000000005 00"
    status: bad-request

  - name: a reason of 256
    covers: BLOCK-REQUEST
    request:
      descriptors:
        - {type: 12, engine: 1, session: 2, reason: 256}
    status: bad-request

  - name: a serial number in a segment that is no checkpoint
    covers: LTP-DESCRIPTOR
    request:
      descriptors:
        - {type: 0, engine: 1, session: 2, client: 1, offset: 0, report: 7, data: "616263"}
    status: bad-request

  - name: an unknown operation
    covers: BLOCK-OPERATION
    op: 1
    status: bad-operation
