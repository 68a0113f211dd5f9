# segment: start, end  ->  the received prefix
# report:  engine, session, report and checkpoint serial numbers, upper bound, lower bound, MTU
#          ->  the segment's upper bound, the segment
# Each is a 64-bit word, but for the segment, which is as on the wire.
format: perigee-vectors
version: 1
block: ltp-report
vectors:
  - name: a segment before open
    op: segment
    request: "0000000000000000 0000000000000001"
    status: no-context

  - name: open
    op: open

  - name: nothing has arrived
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000001770 0000000000000000 0000000000000578"
    status: nothing-received

  - name: example, octets 1000 to 2999
    op: segment
    request: "00000000000003e8 0000000000000bb8"
    response: "0000000000000000"

  - name: example, octets 4000 to 4499
    op: segment
    request: "0000000000000fa0 0000000000001194"
    response: "0000000000000000"

  - name: the second example
    covers: RFC 5326 3.2.2
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000001770 00000000000003e8 0000000000000578"
    response: "0000000000001770 08 01 02 00 07 05 ae70 8768 02 00 8f50 9738 8374"

  - name: an MTU that both claims just fit
    covers: RFC 5326 6.11
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000001770 00000000000003e8 0000000000000012"
    response: "0000000000001770 08 01 02 00 07 05 ae70 8768 02 00 8f50 9738 8374"

  - name: one octet less ends the segment where the second claim starts
    covers: RFC 5326 6.11
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000001770 00000000000003e8 0000000000000011"
    response: "0000000000000fa0 08 01 02 00 07 05 9f20 8768 01 00 8f50"

  - name: the rest of that report
    covers: RFC 5326 6.11
    op: report
    request: "0000000000000001 0000000000000002 0000000000000008 0000000000000005
      0000000000001770 0000000000000fa0 0000000000000011"
    response: "0000000000001770 08 01 02 00 08 05 ae70 9f20 01 00 8374"

  - name: no room for one claim
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000001770 00000000000003e8 000000000000000d"
    status: bad-request

  - name: claims are cut to the bounds
    covers: RFC 5326 3.2.2
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000000fa1 0000000000000bb7 0000000000000578"
    response: "0000000000000fa1 08 01 02 00 07 05 9f21 9737 02 00 01 8769 01"

  - name: bounds that hold only a gap
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000000fa0 0000000000000bb8 0000000000000578"
    status: nothing-received

  - name: a report numbered zero
    covers: RFC 5326 3.2.2
    op: report
    request: "0000000000000001 0000000000000002 0000000000000000 0000000000000005
      0000000000001770 0000000000000000 0000000000000578"
    status: zero-report

  - name: equal bounds
    covers: RFC 5326 6.11
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      00000000000003e8 00000000000003e8 0000000000000578"
    status: bad-bounds

  - name: an upper bound of 2^35
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000800000000 0000000000000000 0000000000000578"
    status: out-of-window

  - name: an empty range
    op: segment
    request: "0000000000001388 0000000000001388"
    response: "0000000000000000"

  - name: the prefix joins the first range
    op: segment
    request: "0000000000000000 00000000000003e8"
    response: "0000000000000bb8"

  - name: a repeat
    op: segment
    request: "0000000000000000 00000000000003e8"
    response: "0000000000000bb8"

  - name: a range that swallows another
    op: segment
    request: "00000000000007d0 0000000000001770"
    response: "0000000000001770"

  - name: the first example
    covers: RFC 5326 3.2.2
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000001770 0000000000000000 0000000000000578"
    response: "0000000000001770 08 01 02 00 07 05 ae70 00 01 00 ae70"

  - name: an end below the start
    op: segment
    request: "0000000000000002 0000000000000001"
    status: bad-request

  - name: an end of 2^35
    op: segment
    request: "0000000000000000 0000000800000000"
    status: out-of-window

  - name: the longest red part
    op: segment
    request: "0000000000000000 00000007ffffffff"
    response: "00000007ffffffff"

  - name: a segment of one word
    op: segment
    request: "0000000000000000"
    status: bad-request

  - name: an open with data
    op: open
    request: "0000000000000000"
    status: bad-request

  - name: open again forgets everything
    op: open

  - name: range 1 of 16
    op: segment
    request: "0000000000000002 0000000000000003"
    response: "0000000000000000"

  - name: range 2 of 16
    op: segment
    request: "0000000000000004 0000000000000005"
    response: "0000000000000000"

  - name: range 3 of 16
    op: segment
    request: "0000000000000006 0000000000000007"
    response: "0000000000000000"

  - name: range 4 of 16
    op: segment
    request: "0000000000000008 0000000000000009"
    response: "0000000000000000"

  - name: range 5 of 16
    op: segment
    request: "000000000000000a 000000000000000b"
    response: "0000000000000000"

  - name: range 6 of 16
    op: segment
    request: "000000000000000c 000000000000000d"
    response: "0000000000000000"

  - name: range 7 of 16
    op: segment
    request: "000000000000000e 000000000000000f"
    response: "0000000000000000"

  - name: range 8 of 16
    op: segment
    request: "0000000000000010 0000000000000011"
    response: "0000000000000000"

  - name: range 9 of 16
    op: segment
    request: "0000000000000012 0000000000000013"
    response: "0000000000000000"

  - name: range 10 of 16
    op: segment
    request: "0000000000000014 0000000000000015"
    response: "0000000000000000"

  - name: range 11 of 16
    op: segment
    request: "0000000000000016 0000000000000017"
    response: "0000000000000000"

  - name: range 12 of 16
    op: segment
    request: "0000000000000018 0000000000000019"
    response: "0000000000000000"

  - name: range 13 of 16
    op: segment
    request: "000000000000001a 000000000000001b"
    response: "0000000000000000"

  - name: range 14 of 16
    op: segment
    request: "000000000000001c 000000000000001d"
    response: "0000000000000000"

  - name: range 15 of 16
    op: segment
    request: "000000000000001e 000000000000001f"
    response: "0000000000000000"

  - name: range 16 of 16
    op: segment
    request: "0000000000000020 0000000000000021"
    response: "0000000000000000"

  - name: a seventeenth range
    op: segment
    request: "0000000000000028 0000000000000029"
    status: table-full

  - name: a full table still takes the prefix
    op: segment
    request: "0000000000000000 0000000000000001"
    response: "0000000000000001"

  - name: a full table's report
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000000029 0000000000000000 0000000000000578"
    response: "0000000000000029 08 01 02 00 07 05 29 00 11 0001 0201 0401 0601 0801
      0a01 0c01 0e01 1001 1201 1401 1601 1801 1a01 1c01 1e01 2001"

  - name: a full table still joins ranges
    op: segment
    request: "0000000000000001 0000000000000002"
    response: "0000000000000003"

  - name: which makes room
    op: segment
    request: "0000000000000028 0000000000000029"
    response: "0000000000000003"

  - name: another slot is not open
    op: segment
    argument: 255
    request: "0000000000000000 0000000000000001"
    status: no-context

  - name: a slot past the last
    op: open
    argument: 256
    status: bad-slot

  - name: an unknown operation
    op: 4
    status: bad-operation

  - name: close
    op: close

  - name: a report after close
    op: report
    request: "0000000000000001 0000000000000002 0000000000000007 0000000000000005
      0000000000001770 0000000000000000 0000000000000578"
    status: no-context
