# open:    next sequence number (4), unit (2)
# segment: start (4), end (4)  ->  ACK number (4)
# report:  option space (1)    ->  ACK number (4), options
# An option is 15, its length, Hole1 Offset (2), Hole1 Size (2), and any bit-vector.
format: perigee-vectors
version: 1
block: snack
vectors:
  # In segments of 1,024 octets: 3 lost, 4 received, 1 lost, 2 received, 2 lost, 1 received.
  - name: example, open
    op: open
    request: "00000000 0400"

  - name: no hole, no option
    op: report
    request: "28"
    response: "00000000"

  - name: example, four segments
    op: segment
    request: "00000c00 00001c00"
    response: "00000000"

  - name: example, two segments
    op: segment
    request: "00002000 00002800"
    response: "00000000"

  - name: example, one segment
    op: segment
    request: "00003000 00003400"
    response: "00000000"

  - name: example, short form
    covers: SCPS-TP figure 3-4
    op: report
    request: "28"
    response: "00000000 1506 0000 0003 1506 0007 0001 1506 000a 0002"

  # The ten units after Hole1 are 1111 0 11 00 1.
  - name: example, long form
    covers: SCPS-TP figure 3-3
    op: report
    flags: [long]
    request: "28"
    response: "00000000 1508 0000 0003 f640"

  - name: room for two short options
    op: report
    request: "11"
    response: "00000000 1506 0000 0003 1506 0007 0001"

  - name: room for one octet of bit-vector
    op: report
    flags: [long]
    request: "07"
    response: "00000000 1507 0000 0003 f6"

  - name: no room
    op: report
    flags: [long]
    request: "05"
    response: "00000000"

  - name: first hole filled
    op: segment
    request: "00000000 00000c00"
    response: "00001c00"

  - name: offsets count from the new ACK number
    covers: SCPS-TP 3.5.2.3.2
    op: report
    request: "28"
    response: "00001c00 1506 0000 0001 1506 0003 0002"

  - name: old data
    op: segment
    request: "00000000 00000400"
    response: "00001c00"

  - name: one range across two holes
    op: segment
    request: "00001b58 00003000"
    response: "00003400"

  # The holes are 0-150 and 290-310. The second is 20 octets long but touches two units.
  - name: remainders, open
    reset: true
    op: open
    request: "00000000 0064"

  - name: remainders, first range
    op: segment
    request: "00000096 00000122"
    response: "00000000"

  - name: remainders, second range
    op: segment
    request: "00000136 000001c2"
    response: "00000000"

  - name: remainders, short form
    covers: SCPS-TP 3.5.2.3.2 b, 3.5.2.4.2 b
    op: report
    request: "28"
    response: "00000000 1506 0000 0002 1506 0002 0002"

  # Units 2 and 3 lack data. Unit 4 is half full, but no hole follows it.
  - name: remainders, long form
    covers: SCPS-TP 3.5.2.5.2
    op: report
    flags: [long]
    request: "28"
    response: "00000000 1507 0000 0002 20"

  - name: wrap, open
    reset: true
    op: open
    argument: 255
    request: "fffffc00 0200"

  - name: wrap, a range across zero
    op: segment
    argument: 255
    request: "fffffe00 00000200"
    response: "fffffc00"

  - name: wrap, long form
    op: report
    flags: [long]
    argument: 255
    request: "28"
    response: "fffffc00 1507 0000 0001 c0"

  - name: wrap, hole filled
    op: segment
    argument: 255
    request: "fffffc00 fffffe00"
    response: "00000200"

  # A size past 16 bits is clamped, and a hole whose offset is past 16 bits is left out.
  - name: far, open
    reset: true
    op: open
    request: "00000000 0001"

  - name: far, first range
    op: segment
    request: "00020000 00020001"
    response: "00000000"

  - name: far, second range
    op: segment
    request: "00030000 00030001"
    response: "00000000"

  - name: far, short form
    op: report
    request: "28"
    response: "00000000 1506 0000 ffff"

  - name: last octet of the window
    op: segment
    request: "3ffffffe 3fffffff"
    response: "00000000"

  - name: past the window
    op: segment
    request: "3fffffff 40000000"
    status: out-of-window

  - name: ends before it starts
    op: segment
    request: "00000002 00000001"
    status: bad-request

  - name: full table, open
    reset: true
    op: open
    request: "00000000 0010"

  - name: full table, range 1
    op: segment
    request: "00000100 00000110"
    response: "00000000"

  - name: full table, range 2
    op: segment
    request: "00000200 00000210"
    response: "00000000"

  - name: full table, range 3
    op: segment
    request: "00000300 00000310"
    response: "00000000"

  - name: full table, range 4
    op: segment
    request: "00000400 00000410"
    response: "00000000"

  - name: full table, range 5
    op: segment
    request: "00000500 00000510"
    response: "00000000"

  - name: full table, range 6
    op: segment
    request: "00000600 00000610"
    response: "00000000"

  - name: full table, range 7
    op: segment
    request: "00000700 00000710"
    response: "00000000"

  - name: full table, range 8
    op: segment
    request: "00000800 00000810"
    response: "00000000"

  - name: full table, range 9
    op: segment
    request: "00000900 00000910"
    response: "00000000"

  - name: full table, range 10
    op: segment
    request: "00000a00 00000a10"
    response: "00000000"

  - name: full table, range 11
    op: segment
    request: "00000b00 00000b10"
    response: "00000000"

  - name: full table, range 12
    op: segment
    request: "00000c00 00000c10"
    response: "00000000"

  - name: full table, range 13
    op: segment
    request: "00000d00 00000d10"
    response: "00000000"

  - name: full table, range 14
    op: segment
    request: "00000e00 00000e10"
    response: "00000000"

  - name: full table, range 15
    op: segment
    request: "00000f00 00000f10"
    response: "00000000"

  - name: full table, range 16
    op: segment
    request: "00001000 00001010"
    response: "00000000"

  - name: a seventeenth range
    op: segment
    request: "00000080 00000090"
    status: table-full

  - name: a full table can extend a range
    op: segment
    request: "00000110 00000120"
    response: "00000000"

  - name: the refused range is not reported
    op: report
    request: "0c"
    response: "00000000 1506 0000 0010 1506 0012 000e"

  - name: joining two ranges frees an entry
    op: segment
    request: "00000120 00000200"
    response: "00000000"

  - name: the refused range again
    op: segment
    request: "00000080 00000090"
    response: "00000000"

  - name: unit of zero
    op: open
    request: "00000000 0000"
    status: bad-request

  - name: request too short
    op: segment
    request: "00000000 000010"
    status: bad-request

  - name: unknown operation
    op: 4
    request: ""
    status: bad-operation

  - name: flag of another operation
    op: close
    flags: [1]
    request: ""
    status: bad-operation

  - name: slot past the last
    op: open
    argument: 256
    request: "00000000 0010"
    status: bad-slot

  - name: close
    op: close
    request: ""

  - name: closed
    op: report
    request: "28"
    status: no-context
