# On the wire, a segment is its control octet, engine, session and extension counts, and then its
# content. A descriptor names the same fields: see docs/vectors.md. A claim is [offset, length].
format: perigee-vectors
version: 1
block: ltp-parse
vectors:
  # The two examples of RFC 5326 3.2.2.
  - name: the first example of a report
    covers: LTP-REPORT, LTP-CLAIM
    request: "08 01 02 00 07 05 ae70 00 01 00 ae70"
    response:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 5, upper: 6000, lower: 0, claims: [[0, 6000]]}

  - name: the second example of a report
    covers: LTP-REPORT, LTP-CLAIM
    request: "08 01 02 00 07 05 ae70 8768 02 00 8f50 9738 8374"
    response:
      descriptors:
        - type: 8
          engine: 1
          session: 2
          report: 7
          checkpoint: 5
          upper: 6000
          lower: 1000
          claims: [[0, 2000], [3000, 500]]

  - name: an asynchronous report, with claims one octet apart
    covers: LTP-REPORT, LTP-CLAIM
    request: "08 01 02 00 07 00 0a 00 02 01 04 06 04"
    response:
      descriptors:
        - {type: 8, engine: 1, session: 2, report: 7, checkpoint: 0, upper: 10, lower: 0, claims: [[1, 4], [6, 4]]}

  - name: red data
    covers: LTP-DATA
    request: "00 01 02 00 01 8768 03 616263"
    response:
      descriptors:
        - {type: 0, engine: 1, session: 2, client: 1, offset: 1000, data: "616263"}

  - name: a checkpoint that answers a report
    covers: LTP-DATA, LTP-CHECKPOINT
    request: "01 01 02 00 01 00 03 05 07 616263"
    response:
      descriptors:
        - {type: 1, engine: 1, session: 2, client: 1, offset: 0, checkpoint: 5, report: 7, data: "616263"}

  - name: the end of the red part, with a whole word of data
    covers: LTP-DATA, LTP-CHECKPOINT
    request: "02 01 02 00 01 00 08 05 00 6162636465666768"
    response:
      descriptors:
        - {type: 2, engine: 1, session: 2, client: 1, offset: 0, checkpoint: 5, report: 0, data: "6162636465666768"}

  - name: the end of a red block, with a word and an octet
    covers: LTP-DATA, LTP-CHECKPOINT
    request: "03 01 02 00 01 00 09 05 00 6162636465666768 69"
    response:
      descriptors:
        - {type: 3, engine: 1, session: 2, client: 1, offset: 0, checkpoint: 5, report: 0, data: "616263646566676869"}

  - name: green data
    covers: LTP-DATA
    request: "04 01 02 00 01 09 03 616263"
    response:
      descriptors:
        - {type: 4, engine: 1, session: 2, client: 1, offset: 9, data: "616263"}

  - name: the end of a green block, with no data
    covers: LTP-EMPTY-DATA
    request: "07 01 02 00 01 0c 00"
    response:
      descriptors:
        - {type: 7, engine: 1, session: 2, client: 1, offset: 12}

  - name: a report acknowledgment
    covers: LTP-REPORT-ACK
    request: "09 01 02 00 953c"
    response:
      descriptors:
        - {type: 9, engine: 1, session: 2, report: 2748}

  - name: a cancel from the sender
    covers: LTP-CANCEL
    request: "0c 01 02 00 02"
    response:
      descriptors:
        - {type: 12, engine: 1, session: 2, reason: 2}

  - name: its acknowledgment to the sender
    covers: LTP-CANCEL
    request: "0d 01 02 00"
    response:
      descriptors:
        - {type: 13, engine: 1, session: 2}

  - name: a cancel from the receiver, whose reserved reason is no SDNV
    covers: LTP-RESERVED-REASON
    request: "0e 01 02 00 ff"
    response:
      descriptors:
        - {type: 14, engine: 1, session: 2, reason: 255}

  - name: its acknowledgment to the receiver
    covers: LTP-CANCEL
    request: "0f 01 02 00"
    response:
      descriptors:
        - {type: 15, engine: 1, session: 2}

  - name: extensions around data
    covers: LTP-EXTENSIONS
    request: "00 01 02 21 00 01 aa c0 00 01 00 03 616263 01 02 bbcc"
    response:
      descriptors:
        - type: 0
          engine: 1
          session: 2
          header_extensions: [{tag: 0, value: "aa"}, {tag: 192}]
          client: 1
          offset: 0
          data: "616263"
          trailer_extensions: [{tag: 1, value: "bbcc"}]

  - name: trailer extensions straight after header extensions
    covers: LTP-EXTENSIONS
    request: "0d 01 02 11 01 00 ff 01 aa"
    response:
      descriptors:
        - type: 13
          engine: 1
          session: 2
          header_extensions: [{tag: 1}]
          trailer_extensions: [{tag: 255, value: "aa"}]

  - name: three segments in a datagram
    covers: LTP-DATAGRAM
    request: "09 01 02 00 07 04 01 02 00 01 09 03 616263 0f 01 02 00"
    response:
      descriptors:
        - {type: 9, engine: 1, session: 2, report: 7}
        - {type: 4, engine: 1, session: 2, client: 1, offset: 9, data: "616263"}
        - {type: 15, engine: 1, session: 2}

  - name: the largest session ID
    covers: LTP-HEADER
    request: "0d 81ffffffffffffffff7f 81ffffffffffffffff7f 00"
    response:
      descriptors:
        - {type: 13, engine: 0xffffffffffffffff, session: 0xffffffffffffffff}

  - name: data that ends at the largest offset
    covers: LTP-OFFSET-LIMIT
    request: "04 01 02 00 01 81ffffffffffffffff7c 03 616263"
    response:
      descriptors:
        - {type: 4, engine: 1, session: 2, client: 1, offset: 0xfffffffffffffffc, data: "616263"}

  - name: an SDNV with leading zeros
    covers: SDNV-PADDING
    request: "0d 808001 02 00"
    response:
      descriptors:
        - {type: 13, engine: 1, session: 2}

  - name: nothing
    covers: LTP-DATAGRAM
    status: truncated

  - name: a header without its extension counts
    covers: LTP-DATAGRAM
    request: "0d 01 02"
    status: truncated

  - name: data that is cut short
    covers: LTP-DATAGRAM
    request: "00 01 02 00 01 00 09 6162636465666768"
    status: truncated

  - name: a length of 65,536
    covers: LTP-COUNT-LIMIT
    request: "00 01 02 00 01 00 848000"
    status: truncated

  - name: a missing claim
    covers: LTP-DATAGRAM
    request: "08 01 02 00 07 05 0a 00 02 00 04"
    status: truncated

  - name: a missing trailer extension
    covers: LTP-DATAGRAM
    request: "0d 01 02 01"
    status: truncated

  - name: version 1
    covers: LTP-VERSION
    request: "1d 01 02 00"
    status: bad-version

  - name: the version is checked before the type
    covers: LTP-VERSION, BLOCK-PRECEDENCE
    request: "85"
    status: bad-version

  - name: type 5
    covers: LTP-TYPE-UNDEFINED
    request: "05 01 02 00"
    status: bad-type

  - name: type 6
    covers: LTP-TYPE-UNDEFINED
    request: "06 01 02 00"
    status: bad-type

  - name: type 10
    covers: LTP-TYPE-UNDEFINED
    request: "0a 01 02 00"
    status: bad-type

  - name: type 11
    covers: LTP-TYPE-UNDEFINED
    request: "0b 01 02 00"
    status: bad-type

  - name: a fault in the second segment
    covers: LTP-ALL-OR-NOTHING
    request: "0d 01 02 00 05"
    status: bad-type

  - name: data that ends past the largest offset
    covers: LTP-OFFSET-LIMIT
    request: "04 01 02 00 01 81ffffffffffffffff7d 03 616263"
    status: bad-offset

  - name: a checkpoint numbered zero
    covers: LTP-CHECKPOINT-ZERO
    request: "01 01 02 00 01 00 03 00 07 616263"
    status: zero-checkpoint

  - name: a report numbered zero
    covers: LTP-REPORT-ZERO
    request: "08 01 02 00 00 05 0a 00 01 00 0a"
    status: zero-report

  - name: an acknowledgment of report zero
    covers: LTP-REPORT-ZERO
    request: "09 01 02 00 00"
    status: zero-report

  - name: equal bounds
    covers: LTP-BOUNDS
    request: "08 01 02 00 07 05 0a 0a 01 00 01"
    status: bad-bounds

  - name: reversed bounds
    covers: LTP-BOUNDS
    request: "08 01 02 00 07 05 0a 0b 01 00 01"
    status: bad-bounds

  - name: a report without claims
    covers: LTP-CLAIM-COUNT
    request: "08 01 02 00 07 05 0a 00 00"
    status: no-claims

  - name: claims that touch
    covers: LTP-CLAIM-ORDER
    request: "08 01 02 00 07 05 0a 00 02 00 04 04 01"
    status: claim-order

  - name: a claim of no octets
    covers: LTP-CLAIM-LENGTH
    request: "08 01 02 00 07 05 0a 00 01 03 00"
    status: empty-claim

  - name: a claim that the lower bound lifts past the upper
    covers: LTP-CLAIM-BOUNDS
    request: "08 01 02 00 07 05 0a 02 01 04 05"
    status: claim-bounds

  - name: a claim whose end wraps to zero
    covers: LTP-CLAIM-BOUNDS
    request: "08 01 02 00 07 05 0a 00 01 01 81ffffffffffffffff7f"
    status: claim-bounds

  - name: an SDNV that is cut short
    covers: SDNV-TRUNCATED
    request: "0d 01 82"
    status: truncated

  - name: an engine number of 65 bits
    covers: SDNV-LIMIT
    request: "0d 82808080808080808000 02 00"
    status: overflow

  - name: an SDNV of eleven octets
    covers: SDNV-LIMIT
    request: "0d 8080808080808080808001 02 00"
    status: overflow

  - name: an unknown operation
    covers: BLOCK-OPERATION
    op: 1
    status: bad-operation
