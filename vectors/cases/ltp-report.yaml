# A segment request is the offsets from start up to, but not including, end. In a report request,
# report and checkpoint are serial numbers. Its response has the report segment as on the wire.
format: perigee-vectors
version: 1
block: ltp-report
vectors:
  - name: a segment before open
    covers: BLOCK-NO-CONTEXT
    op: segment
    request: {start: 0, end: 1}
    status: no-context

  - name: open
    covers: BLOCK-CONTEXT
    op: open

  - name: nothing has arrived
    covers: LTP-NOTHING-RECEIVED
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 6000, lower: 0, mtu: 1400}
    status: nothing-received

  # The examples are those of RFC 5326 3.2.2.
  - name: example, octets 1000 to 2999
    covers: LTP-RANGES
    op: segment
    request: {start: 1000, end: 3000}
    response: {prefix: 0}

  - name: example, octets 4000 to 4499
    covers: LTP-RANGES
    op: segment
    request: {start: 4000, end: 4500}
    response: {prefix: 0}

  - name: the second example
    covers: LTP-REPORT, LTP-CLAIM
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 6000, lower: 1000, mtu: 1400}
    response: {upper: 6000, segment: "08 01 02 00 07 05 ae70 8768 02 00 8f50 9738 8374"}

  - name: an MTU that both claims just fit
    covers: LTP-SPLIT-POINT
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 6000, lower: 1000, mtu: 18}
    response: {upper: 6000, segment: "08 01 02 00 07 05 ae70 8768 02 00 8f50 9738 8374"}

  - name: one octet less ends the segment where the second claim starts
    covers: LTP-SPLIT, LTP-SPLIT-POINT
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 6000, lower: 1000, mtu: 17}
    response: {upper: 4000, segment: "08 01 02 00 07 05 9f20 8768 01 00 8f50"}

  - name: the rest of that report
    covers: LTP-SCOPE
    op: report
    request: {engine: 1, session: 2, report: 8, checkpoint: 5, upper: 6000, lower: 4000, mtu: 17}
    response: {upper: 6000, segment: "08 01 02 00 08 05 ae70 9f20 01 00 8374"}

  - name: no room for one claim
    covers: LTP-SPLIT-POINT
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 6000, lower: 1000, mtu: 13}
    status: bad-request

  - name: claims are cut to the bounds
    covers: LTP-SCOPE
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 4001, lower: 2999, mtu: 1400}
    response: {upper: 4001, segment: "08 01 02 00 07 05 9f21 9737 02 00 01 8769 01"}

  - name: bounds that hold only a gap
    covers: LTP-NOTHING-RECEIVED
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 4000, lower: 3000, mtu: 1400}
    status: nothing-received

  - name: a report numbered zero
    covers: LTP-REPORT-ZERO
    op: report
    request: {engine: 1, session: 2, report: 0, checkpoint: 5, upper: 6000, lower: 0, mtu: 1400}
    status: zero-report

  - name: equal bounds
    covers: LTP-BOUNDS
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 1000, lower: 1000, mtu: 1400}
    status: bad-bounds

  - name: an upper bound of 2^35
    covers: LTP-WINDOW
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 0x800000000, lower: 0, mtu: 1400}
    status: out-of-window

  - name: an empty range
    covers: BLOCK-ANSWER
    op: segment
    request: {start: 5000, end: 5000}
    response: {prefix: 0}

  - name: the prefix joins the first range
    covers: LTP-RANGES
    op: segment
    request: {start: 0, end: 1000}
    response: {prefix: 3000}

  - name: a repeat
    covers: LTP-RANGES
    op: segment
    request: {start: 0, end: 1000}
    response: {prefix: 3000}

  - name: a range that swallows another
    covers: LTP-RANGES
    op: segment
    request: {start: 2000, end: 6000}
    response: {prefix: 6000}

  - name: the first example
    covers: LTP-REPORT, LTP-CLAIM
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 6000, lower: 0, mtu: 1400}
    response: {upper: 6000, segment: "08 01 02 00 07 05 ae70 00 01 00 ae70"}

  - name: an end below the start
    covers: BLOCK-REQUEST
    op: segment
    request: {start: 2, end: 1}
    status: bad-request

  - name: an end of 2^35
    covers: LTP-WINDOW
    op: segment
    request: {start: 0, end: 0x800000000}
    status: out-of-window

  - name: the longest red part
    covers: LTP-WINDOW
    op: segment
    request: {start: 0, end: 0x7ffffffff}
    response: {prefix: 0x7ffffffff}

  - name: a segment of one word
    covers: BLOCK-REQUEST
    op: segment
    request: "0000000000000000"
    status: bad-request

  - name: an open with data
    covers: BLOCK-REQUEST
    op: open
    request: "0000000000000000"
    status: bad-request

  - name: open again forgets everything
    covers: BLOCK-CONTEXT
    op: open

  - name: range 1 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 2, end: 3}
    response: {prefix: 0}

  - name: range 2 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 4, end: 5}
    response: {prefix: 0}

  - name: range 3 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 6, end: 7}
    response: {prefix: 0}

  - name: range 4 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 8, end: 9}
    response: {prefix: 0}

  - name: range 5 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 10, end: 11}
    response: {prefix: 0}

  - name: range 6 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 12, end: 13}
    response: {prefix: 0}

  - name: range 7 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 14, end: 15}
    response: {prefix: 0}

  - name: range 8 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 16, end: 17}
    response: {prefix: 0}

  - name: range 9 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 18, end: 19}
    response: {prefix: 0}

  - name: range 10 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 20, end: 21}
    response: {prefix: 0}

  - name: range 11 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 22, end: 23}
    response: {prefix: 0}

  - name: range 12 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 24, end: 25}
    response: {prefix: 0}

  - name: range 13 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 26, end: 27}
    response: {prefix: 0}

  - name: range 14 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 28, end: 29}
    response: {prefix: 0}

  - name: range 15 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 30, end: 31}
    response: {prefix: 0}

  - name: range 16 of 16
    covers: LTP-RANGES
    op: segment
    request: {start: 32, end: 33}
    response: {prefix: 0}

  - name: a seventeenth range
    covers: LTP-TABLE-FULL
    op: segment
    request: {start: 40, end: 41}
    status: table-full

  - name: a full table still takes the prefix
    covers: LTP-RANGES
    op: segment
    request: {start: 0, end: 1}
    response: {prefix: 1}

  - name: a full table's report
    covers: LTP-SCOPE
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 41, lower: 0, mtu: 1400}
    response:
      upper: 41
      segment: "08 01 02 00 07 05 29 00 11 0001 0201 0401 0601 0801
        0a01 0c01 0e01 1001 1201 1401 1601 1801 1a01 1c01 1e01 2001"

  - name: a full table still joins ranges
    covers: LTP-RANGES
    op: segment
    request: {start: 1, end: 2}
    response: {prefix: 3}

  - name: which makes room
    covers: LTP-RANGES
    op: segment
    request: {start: 40, end: 41}
    response: {prefix: 3}

  - name: another slot is not open
    covers: BLOCK-NO-CONTEXT
    op: segment
    argument: 255
    request: {start: 0, end: 1}
    status: no-context

  - name: a slot past the last
    covers: BLOCK-SLOT
    op: open
    argument: 256
    status: bad-slot

  - name: an unknown operation
    covers: BLOCK-OPERATION
    op: 4
    status: bad-operation

  - name: close
    covers: BLOCK-CONTEXT
    op: close

  - name: a report after close
    covers: BLOCK-NO-CONTEXT
    op: report
    request: {engine: 1, session: 2, report: 7, checkpoint: 5, upper: 6000, lower: 0, mtu: 1400}
    status: no-context
