# A segment is the sequence numbers from start up to, but not including, end. A report's space is
# the octets that its options may take.
# An option is 15, its length, Hole1 Offset (2), Hole1 Size (2), and any bit-vector.
format: perigee-vectors
version: 1
block: snack
vectors:
  # The example of SCPS-TP 3.5.3.4, whose options are its figures 3-3 and 3-4.
  # In segments of 1,024 octets: 3 lost, 4 received, 1 lost, 2 received, 2 lost, 1 received.
  - name: example, open
    covers: BLOCK-CONTEXT
    op: open
    request: {next: 0, unit: 1024}

  - name: no hole, no option
    covers: SNACK-SHORT
    op: report
    request: {space: 40}
    response: {ack: 0}

  - name: example, four segments
    covers: SNACK-RANGES
    op: segment
    request: {start: 3072, end: 7168}
    response: {ack: 0}

  - name: example, two segments
    covers: SNACK-RANGES
    op: segment
    request: {start: 8192, end: 10240}
    response: {ack: 0}

  - name: example, one segment
    covers: SNACK-RANGES
    op: segment
    request: {start: 12288, end: 13312}
    response: {ack: 0}

  - name: example, short form
    covers: SNACK-OPTION, SNACK-OFFSET, SNACK-SIZE, SNACK-SHORT
    op: report
    request: {space: 40}
    response: {ack: 0, options: "1506 0000 0003 1506 0007 0001 1506 000a 0002"}

  # The ten units after Hole1 are 1111 0 11 00 1.
  - name: example, long form
    covers: SNACK-OPTION, SNACK-VECTOR, SNACK-VECTOR-PADDING, SNACK-LONG
    op: report
    flags: [long]
    request: {space: 40}
    response: {ack: 0, options: "1508 0000 0003 f640"}

  - name: room for two short options
    covers: SNACK-SPACE
    op: report
    request: {space: 17}
    response: {ack: 0, options: "1506 0000 0003 1506 0007 0001"}

  - name: room for one octet of bit-vector
    covers: SNACK-SPACE
    op: report
    flags: [long]
    request: {space: 7}
    response: {ack: 0, options: "1507 0000 0003 f6"}

  - name: no room
    covers: SNACK-SPACE
    op: report
    flags: [long]
    request: {space: 5}
    response: {ack: 0}

  - name: first hole filled
    covers: TCP-ACK
    op: segment
    request: {start: 0, end: 3072}
    response: {ack: 7168}

  - name: offsets count from the new ACK number
    covers: SNACK-OFFSET
    op: report
    request: {space: 40}
    response: {ack: 7168, options: "1506 0000 0001 1506 0003 0002"}

  - name: old data
    covers: TCP-ACK
    op: segment
    request: {start: 0, end: 1024}
    response: {ack: 7168}

  - name: one range across two holes
    covers: TCP-ACK
    op: segment
    request: {start: 7000, end: 12288}
    response: {ack: 13312}

  # The holes are 0-150 and 290-310. The second is 20 octets long but touches two units.
  - name: remainders, open
    covers: BLOCK-CONTEXT
    reset: true
    op: open
    request: {next: 0, unit: 100}

  - name: remainders, first range
    covers: SNACK-RANGES
    op: segment
    request: {start: 150, end: 290}
    response: {ack: 0}

  - name: remainders, second range
    covers: SNACK-RANGES
    op: segment
    request: {start: 310, end: 450}
    response: {ack: 0}

  - name: remainders, short form
    covers: SNACK-OFFSET, SNACK-SIZE
    op: report
    request: {space: 40}
    response: {ack: 0, options: "1506 0000 0002 1506 0002 0002"}

  # Units 2 and 3 lack data. Unit 4 is half full, but no hole follows it.
  - name: remainders, long form
    covers: SNACK-VECTOR, SNACK-LAST-UNIT
    op: report
    flags: [long]
    request: {space: 40}
    response: {ack: 0, options: "1507 0000 0002 20"}

  - name: wrap, open
    covers: BLOCK-CONTEXT
    reset: true
    op: open
    argument: 255
    request: {next: 0xfffffc00, unit: 512}

  - name: wrap, a range across zero
    covers: TCP-WRAP
    op: segment
    argument: 255
    request: {start: 0xfffffe00, end: 512}
    response: {ack: 0xfffffc00}

  - name: wrap, long form
    covers: TCP-WRAP
    op: report
    flags: [long]
    argument: 255
    request: {space: 40}
    response: {ack: 0xfffffc00, options: "1507 0000 0001 c0"}

  - name: wrap, hole filled
    covers: TCP-WRAP
    op: segment
    argument: 255
    request: {start: 0xfffffc00, end: 0xfffffe00}
    response: {ack: 512}

  # A size past 16 bits is clamped, and a hole whose offset is past 16 bits is left out.
  - name: far, open
    covers: BLOCK-CONTEXT
    reset: true
    op: open
    request: {next: 0, unit: 1}

  - name: far, first range
    covers: SNACK-RANGES
    op: segment
    request: {start: 0x20000, end: 0x20001}
    response: {ack: 0}

  - name: far, second range
    covers: SNACK-RANGES
    op: segment
    request: {start: 0x30000, end: 0x30001}
    response: {ack: 0}

  - name: far, short form
    covers: SNACK-CLAMP
    op: report
    request: {space: 40}
    response: {ack: 0, options: "1506 0000 ffff"}

  - name: last octet of the window
    covers: SNACK-WINDOW
    op: segment
    request: {start: 0x3ffffffe, end: 0x3fffffff}
    response: {ack: 0}

  - name: past the window
    covers: SNACK-WINDOW
    op: segment
    request: {start: 0x3fffffff, end: 0x40000000}
    status: out-of-window

  - name: ends before it starts
    covers: BLOCK-REQUEST
    op: segment
    request: {start: 2, end: 1}
    status: bad-request

  - name: full table, open
    covers: BLOCK-CONTEXT
    reset: true
    op: open
    request: {next: 0, unit: 16}

  - name: full table, range 1
    covers: SNACK-RANGES
    op: segment
    request: {start: 256, end: 272}
    response: {ack: 0}

  - name: full table, range 2
    covers: SNACK-RANGES
    op: segment
    request: {start: 512, end: 528}
    response: {ack: 0}

  - name: full table, range 3
    covers: SNACK-RANGES
    op: segment
    request: {start: 768, end: 784}
    response: {ack: 0}

  - name: full table, range 4
    covers: SNACK-RANGES
    op: segment
    request: {start: 1024, end: 1040}
    response: {ack: 0}

  - name: full table, range 5
    covers: SNACK-RANGES
    op: segment
    request: {start: 1280, end: 1296}
    response: {ack: 0}

  - name: full table, range 6
    covers: SNACK-RANGES
    op: segment
    request: {start: 1536, end: 1552}
    response: {ack: 0}

  - name: full table, range 7
    covers: SNACK-RANGES
    op: segment
    request: {start: 1792, end: 1808}
    response: {ack: 0}

  - name: full table, range 8
    covers: SNACK-RANGES
    op: segment
    request: {start: 2048, end: 2064}
    response: {ack: 0}

  - name: full table, range 9
    covers: SNACK-RANGES
    op: segment
    request: {start: 2304, end: 2320}
    response: {ack: 0}

  - name: full table, range 10
    covers: SNACK-RANGES
    op: segment
    request: {start: 2560, end: 2576}
    response: {ack: 0}

  - name: full table, range 11
    covers: SNACK-RANGES
    op: segment
    request: {start: 2816, end: 2832}
    response: {ack: 0}

  - name: full table, range 12
    covers: SNACK-RANGES
    op: segment
    request: {start: 3072, end: 3088}
    response: {ack: 0}

  - name: full table, range 13
    covers: SNACK-RANGES
    op: segment
    request: {start: 3328, end: 3344}
    response: {ack: 0}

  - name: full table, range 14
    covers: SNACK-RANGES
    op: segment
    request: {start: 3584, end: 3600}
    response: {ack: 0}

  - name: full table, range 15
    covers: SNACK-RANGES
    op: segment
    request: {start: 3840, end: 3856}
    response: {ack: 0}

  - name: full table, range 16
    covers: SNACK-RANGES
    op: segment
    request: {start: 4096, end: 4112}
    response: {ack: 0}

  - name: a seventeenth range
    covers: SNACK-TABLE-FULL
    op: segment
    request: {start: 128, end: 144}
    status: table-full

  - name: a full table can extend a range
    covers: SNACK-RANGES
    op: segment
    request: {start: 272, end: 288}
    response: {ack: 0}

  - name: the refused range is not reported
    covers: SNACK-TABLE-FULL
    op: report
    request: {space: 12}
    response: {ack: 0, options: "1506 0000 0010 1506 0012 000e"}

  - name: joining two ranges frees an entry
    covers: SNACK-RANGES
    op: segment
    request: {start: 288, end: 512}
    response: {ack: 0}

  - name: the refused range again
    covers: SNACK-RANGES
    op: segment
    request: {start: 128, end: 144}
    response: {ack: 0}

  - name: unit of zero
    covers: BLOCK-REQUEST
    op: open
    request: {next: 0, unit: 0}
    status: bad-request

  - name: request too short
    covers: BLOCK-REQUEST
    op: segment
    request: "00000000 000010"
    status: bad-request

  - name: unknown operation
    covers: BLOCK-OPERATION
    op: 4
    request: ""
    status: bad-operation

  - name: flag of another operation
    covers: BLOCK-OPERATION
    op: close
    flags: [1]
    request: ""
    status: bad-operation

  - name: slot past the last
    covers: BLOCK-SLOT
    op: open
    argument: 256
    request: {next: 0, unit: 16}
    status: bad-slot

  - name: close
    covers: BLOCK-CONTEXT
    op: close
    request: ""

  - name: closed
    covers: BLOCK-NO-CONTEXT
    op: report
    request: {space: 40}
    status: no-context
