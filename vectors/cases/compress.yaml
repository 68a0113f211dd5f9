# An open gives its seq, ack, window and id in hex, as they appear in the packets.
# A packet is written as a line each for the IP header, the transport header and any data.
# A compressed header is the connection ID, one or two octets of bits, the fields that they call
# for, and the checksum (SCPS-TP 3.6.1; I-PEP 5.1.3):
#
#   first octet:   More 80  TS1 40  TS2 20  RB 10    Snack 08  P 04    S 02    A 01
#   second octet:  Opts 80  Pad 40  URG 20  AckR 10  ECE 08    RST 04  CWR 02  FIN 01
#   fields:        urgent pointer, window, ACK, sequence, SNACK, TS1, TS2, options, pad
format: perigee-vectors
version: 1
block: compress
vectors:
  - name: open
    covers: BLOCK-CONTEXT
    op: open
    request: {source-port: 49152, destination-port: 80, seq: 0x1000, ack: 0x2000, window: 0x8000, id: 0x2a}

  # A context's first compressed header carries both S and A.
  - name: first header
    covers: COMP-FIRST
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    response: |
      4500 0022 0001 4000 4069 4e3b c0000201 c6336402
      2a 03 8000 00002000 00001000 394d

  - name: new ACK number
    covers: COMP-ACK
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002400 5010 8000 4f4c 0000
    response: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00002400 4553

  - name: duplicate ACK
    covers: COMP-ACK
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002400 5010 8000 4f4c 0000
    response: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00002400 4553

  - name: data with nothing changed
    covers: COMP-ACK
    request: |
      4500 002d 0001 4000 4006 4e93 c0000201 c6336402
      c000 0050 00001000 00002400 5010 8000 0b75 0000
      68656c6c6f
    response: |
      4500 0027 0001 4000 4069 4e36 c0000201 c6336402
      2a 03 8000 00002400 00001000 f175
      68656c6c6f

  - name: more data, pushed
    covers: COMP-SEQUENCE, COMP-FLAGS
    request: |
      4500 002d 0001 4000 4006 4e93 c0000201 c6336402
      c000 0050 00001005 00002400 5018 8000 0b68 0000
      68656c6c6f
    response: |
      4500 0021 0001 4000 4069 4e3c c0000201 c6336402
      2a 06 00001005 9574
      68656c6c6f

  - name: data with a new window
    covers: COMP-ACK
    request: |
      4500 002d 0001 4000 4006 4e93 c0000201 c6336402
      c000 0050 0000100a 00002400 5010 4000 4b6b 0000
      68656c6c6f
    response: |
      4500 0027 0001 4000 4069 4e36 c0000201 c6336402
      2a 03 4000 00002400 0000100a 316c
      68656c6c6f

  - name: ACK with a new sequence number
    covers: COMP-MINIMAL
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    response: |
      4500 0022 0001 4000 4069 4e3b c0000201 c6336402
      2a 03 8000 00002000 00001000 394d

  - name: timestamps
    covers: COMP-TIMESTAMPS, COMP-TIMESTAMP-SIZE
    request: |
      4500 0034 0001 4000 4006 4e8c c0000201 c6336402
      c000 0050 00001000 00002000 8010 8000 b3ce 0000 0101 080a 11111111 22222222
    response: |
      4500 0026 0001 4000 4069 4e37 c0000201 c6336402
      2a 61 8000 00002000 11111111 22222222 e284

  - name: timestamps over IPv6
    covers: COMP-IP, IP-HEADER
    request: |
      60000000 0020 0640 20010db8000000000000000000000001 20010db8000000000000000000000002
      c000 0050 00001000 00002000 8010 8000 4491 0000 0101 080a 11111111 22222222
    response: |
      60000000 0012 6940 20010db8000000000000000000000001 20010db8000000000000000000000002
      2a 61 8000 00002000 11111111 22222222 7347

  - name: IPv4 options
    covers: CSUM-SOURCE-ROUTE, IP-CHECKSUM
    request: |
      4600 002c 0001 4000 4006 b98f c0000201 c6336402 94040000
      c000 0050 00001000 00002000 5010 8000 534c 0000
    response: |
      4600 0022 0001 4000 4069 b936 c0000201 c6336402 94040000
      2a 01 8000 00002000 4953

  - name: short SNACK
    covers: COMP-SNACK
    request: |
      4500 0030 0001 4000 4006 4e90 c0000201 c6336402
      c000 0050 00001000 00002000 7010 8000 1d3a 0000 0101 1506 0000 0003
    response: |
      4500 0022 0001 4000 4069 4e3b c0000201 c6336402
      2a 09 8000 00002000 0000 0003 4944

  # Only the first has a field of its own.
  - name: two short SNACKs
    covers: COMP-SNACK, COMP-OPTIONS
    request: |
      4500 0034 0001 4000 4006 4e8c c0000201 c6336402
      c000 0050 00001000 00002000 8010 8000 f928 0000 1506 0000 0003 1506 0007 0001
    response: |
      4500 002a 0001 4000 4069 4e33 c0000201 c6336402
      2a 89 80 8000 00002000 0000 0003 06 1506 0007 0001 500b

  - name: long SNACK
    covers: COMP-OPTIONS
    request: |
      4500 0030 0001 4000 4006 4e90 c0000201 c6336402
      c000 0050 00001000 00002000 7010 8000 27f8 0000 1508 0000 0003 f640
    response: |
      4500 0028 0001 4000 4069 4e35 c0000201 c6336402
      2a 81 80 8000 00002000 08 1508 0000 0003 f640 5cd5

  - name: timestamps and SACK
    covers: COMP-OPTIONS
    request: |
      4500 0040 0001 4000 4006 4e80 c0000201 c6336402
      c000 0050 00001000 00002000 b010 8000 31b7 0000 0101 080a 11111111 22222222 0101 050a 00002400 00002800
    response: |
      4500 0032 0001 4000 4069 4e2b c0000201 c6336402
      2a e1 80 8000 00002000 11111111 22222222 0a 050a 00002400 00002800 b044

  - name: option of odd length
    covers: COMP-PAD, COMP-EVEN
    request: |
      4500 002c 0001 4000 4006 4e94 c0000201 c6336402
      c000 0050 00001000 00002000 6010 8000 3da1 0000 01 fd03aa
    response: |
      4500 0024 0001 4000 4069 4e39 c0000201 c6336402
      2a 81 c0 8000 00002000 03 fd03aa 00 8125

  - name: record boundary
    covers: COMP-BOUNDARY
    request: |
      4500 0031 0001 4000 4006 4e8f c0000201 c6336402
      c000 0050 00001000 00002000 6010 8000 e86d 0000 0101 1602
      68656c6c6f
    response: |
      4500 0027 0001 4000 4069 4e36 c0000201 c6336402
      2a 13 8000 00002000 00001000 f565
      68656c6c6f

  - name: urgent
    covers: COMP-URGENT
    request: |
      4500 002d 0001 4000 4006 4e93 c0000201 c6336402
      c000 0050 00001000 00002000 5030 8000 0f52 0003
      68656c6c6f
    response: |
      4500 002b 0001 4000 4069 4e32 c0000201 c6336402
      2a 83 60 0003 8000 00002000 00001000 00 4142
      68656c6c6f

  - name: ECE
    covers: COMP-FLAGS
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5050 8000 530c 0000
    response: |
      4500 0020 0001 4000 4069 4e3d c0000201 c6336402
      2a 81 48 8000 00002000 00 a031

  - name: CWR
    covers: COMP-FLAGS
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5090 8000 52cc 0000
    response: |
      4500 0020 0001 4000 4069 4e3d c0000201 c6336402
      2a 81 42 8000 00002000 00 a631

  - name: FIN
    covers: COMP-FLAGS, COMP-SEQUENCE
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5011 8000 534b 0000
    response: |
      4500 0024 0001 4000 4069 4e39 c0000201 c6336402
      2a 83 41 8000 00002000 00001000 00 a71b

  - name: reset with ACK
    covers: COMP-RESET
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5014 8000 5348 0000
    response: |
      4500 0024 0001 4000 4069 4e39 c0000201 c6336402
      2a 83 54 8000 00002000 00001000 00 941b

  - name: reset without ACK
    covers: COMP-RESET
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5004 8000 5358 0000
    response: |
      4500 0024 0001 4000 4069 4e39 c0000201 c6336402
      2a 83 44 8000 00002000 00001000 00 a41b

  - name: every field
    covers: COMP-HEADER
    request: |
      4500 0045 0001 4000 4006 4e7b c0000201 c6336402
      c000 0050 00001000 00002000 b0f9 8000 2e2d 0003 0101 080a 11111111 22222222 01 1506 0000 0003 1602 fd03aa
      68656c6c6f
    response: |
      4500 003b 0001 4000 4069 4e22 c0000201 c6336402
      2a ff eb 0003 8000 00002000 00001000 0000 0003 11111111 22222222 03 fd03aa 00 a547
      68656c6c6f

  # This dialect has 6 in the pseudo-header, no Snack bit, and AckR inverted.
  - name: mitre
    covers: MITRE-CHECKSUM
    flags: [mitre]
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    response: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00002000 49b6

  - name: mitre, short SNACK
    covers: MITRE-BITS
    flags: [mitre]
    request: |
      4500 0030 0001 4000 4006 4e90 c0000201 c6336402
      c000 0050 00001000 00002000 7010 8000 1d3a 0000 0101 1506 0000 0003
    response: |
      4500 0026 0001 4000 4069 4e37 c0000201 c6336402
      2a 81 80 8000 00002000 06 1506 0000 0003 537f

  - name: mitre, reset with ACK
    covers: MITRE-RESET
    flags: [mitre]
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5014 8000 5348 0000
    response: |
      4500 0024 0001 4000 4069 4e39 c0000201 c6336402
      2a 83 44 8000 00002000 00001000 00 a47e

  - name: mitre, reset without ACK
    covers: MITRE-RESET
    flags: [mitre]
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5004 8000 5358 0000
    response: |
      4500 0024 0001 4000 4069 4e39 c0000201 c6336402
      2a 83 54 8000 00002000 00001000 00 947e

  - name: mitre, ECE
    covers: MITRE-BITS
    flags: [mitre]
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5050 8000 530c 0000
    status: ecn
    response: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5050 8000 530c 0000

  - name: stateless
    covers: COMP-STATELESS
    flags: [stateless]
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    response: |
      4500 0022 0001 4000 4069 4e3b c0000201 c6336402
      2a 03 8000 00002000 00001000 394d

  - name: padding is dropped
    covers: COMP-DROPPED-PADDING
    request: |
      4500 002c 0001 4000 4006 4e94 c0000201 c6336402
      c000 0050 00001000 00002000 6010 8000 4147 0000 0101 0100
    response: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00002000 4953

  # The checksum is one too high before and after, and the context learns nothing.
  - name: damaged
    covers: COMP-DAMAGED
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00007000 00002000 5010 8000 f34c 0000
    status: damaged
    response: |
      4500 0022 0001 4000 4069 4e3b c0000201 c6336402
      2a 03 8000 00002000 00007000 d94d

  - name: after a damaged segment
    covers: COMP-KEPT
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    response: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00002000 4953

  - name: neither ACK nor RST
    covers: COMP-UNCOMPRESSED
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5001 8000 535b 0000
    status: no-ack
    response: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5001 8000 535b 0000

  - name: AE
    covers: COMP-UNCOMPRESSED
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5110 8000 524c 0000
    status: reserved-bits
    response: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5110 8000 524c 0000

  - name: urgent pointer without URG
    covers: COMP-UNCOMPRESSED
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 5349 0003
    status: urgent-pointer
    response: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 5349 0003

  - name: option that runs past the header
    covers: COMP-UNCOMPRESSED, TCP-OPTION-LENGTH
    request: |
      4500 002c 0001 4000 4006 4e94 c0000201 c6336402
      c000 0050 00001000 00002000 6010 8000 2a2d 0000 080a 1111
    status: bad-options
    response: |
      4500 002c 0001 4000 4006 4e94 c0000201 c6336402
      c000 0050 00001000 00002000 6010 8000 2a2d 0000 080a 1111

  - name: TCP-MD5
    covers: COMP-SIGNED
    request: |
      4500 003c 0001 4000 4006 4e84 c0000201 c6336402
      c000 0050 00001000 00002000 a010 8000 447a 0000 0101 1312 55555555555555555555555555555555
    status: authenticated
    response: |
      4500 003c 0001 4000 4006 4e84 c0000201 c6336402
      c000 0050 00001000 00002000 a010 8000 447a 0000 0101 1312 55555555555555555555555555555555

  - name: TCP-AO
    covers: COMP-SIGNED
    request: |
      4500 0038 0001 4000 4006 4e88 c0000201 c6336402
      c000 0050 00001000 00002000 9010 8000 f52a 0000 1d10 0101 555555555555555555555555
    status: authenticated
    response: |
      4500 0038 0001 4000 4006 4e88 c0000201 c6336402
      c000 0050 00001000 00002000 9010 8000 f52a 0000 1d10 0101 555555555555555555555555

  - name: SYN
    covers: COMP-SYN
    request: |
      4500 002c 0001 4000 4006 4e94 c0000201 c6336402
      c000 0050 00005000 00002000 6012 8000 7f17 0000 1404 702a
    status: syn
    response: |
      4500 002c 0001 4000 4006 4e94 c0000201 c6336402
      c000 0050 00005000 00002000 6012 8000 7f17 0000 1404 702a

  - name: an uncompressed segment updates the context
    covers: COMP-KEPT
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00005000 00002000 5010 8000 134c 0000
    response: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00002000 4953

  - name: already compressed
    covers: IP-OTHER-PROTOCOL
    request: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00002000 4953
    status: other-protocol
    response: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00002000 4953

  - name: resume
    covers: BLOCK-CONTEXT
    op: open
    flags: [resume]
    request: {source-port: 49152, destination-port: 80, seq: 0x1000, ack: 0x2000, window: 0x8000, id: 0x2a}

  - name: first header after resume
    covers: COMP-FIRST
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    response: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00002000 4953

  - name: TCP header cut short
    covers: TCP-MALFORMED
    request: |
      4500 001c 0001 4000 4006 4ea4 c0000201 c6336402
      c000 0050 00001000
    status: malformed-transport

  - name: UDP
    covers: IP-OTHER-PROTOCOL
    request: |
      4500 0021 0001 4000 4011 4e94 c0000201 c6336402
      c000 0035 000d 0f95
      68656c6c6f
    status: other-protocol
    response: |
      4500 0021 0001 4000 4011 4e94 c0000201 c6336402
      c000 0035 000d 0f95
      68656c6c6f

  - name: fragment
    covers: IP-FRAGMENT
    request: |
      4500 0028 0001 2000 4006 6e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    status: fragment
    response: |
      4500 0028 0001 2000 4006 6e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000

  - name: IPv6 hop-by-hop options
    covers: IP-EXTENSION
    request: |
      60000000 0008 0040 20010db8000000000000000000000001 20010db8000000000000000000000002
      3b00 0104 00000000
    status: extension-header
    response: |
      60000000 0008 0040 20010db8000000000000000000000001 20010db8000000000000000000000002
      3b00 0104 00000000

  - name: other ports
    covers: COMP-PORTS
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c001 0050 00001000 00002000 5010 8000 534b 0000
    status: wrong-context

  - name: not IP
    covers: IP-MALFORMED
    request: "00"
    status: malformed-ip

  - name: connection ID of zero
    covers: COMP-ID-ZERO
    op: open
    request: {source-port: 49152, destination-port: 80, seq: 0x1000, ack: 0x2000, window: 0x8000, id: 0}
    status: bad-request

  # The far end drops the damaged segment, so its ACK number has to be sent again.
  - name: open for a damaged ACK
    covers: BLOCK-CONTEXT
    op: open
    argument: 9
    request: {source-port: 49152, destination-port: 80, seq: 0x1000, ack: 0x2000, window: 0x8000, id: 0x2a}

  - name: before a damaged ACK
    covers: COMP-HEADER
    argument: 9
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    response: |
      4500 0022 0001 4000 4069 4e3b c0000201 c6336402
      2a 03 8000 00002000 00001000 394d

  - name: damaged ACK
    covers: COMP-DAMAGED
    argument: 9
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00003000 5010 8000 434d 0000
    status: damaged
    response: |
      4500 001e 0001 4000 4069 4e3f c0000201 c6336402
      2a 01 8000 00003000 3954

  - name: data with the damaged ACK's number
    covers: COMP-ACK
    argument: 9
    request: |
      4500 002a 0001 4000 4006 4e96 c0000201 c6336402
      c000 0050 00001000 00003000 5010 8000 dae0 0000
      6869
    response: |
      4500 0024 0001 4000 4069 4e39 c0000201 c6336402
      2a 03 8000 00003000 00001000 c0e1
      6869

  - name: slot past the last
    covers: BLOCK-SLOT
    op: open
    argument: 256
    request: {source-port: 49152, destination-port: 80, seq: 0x1000, ack: 0x2000, window: 0x8000, id: 0x2a}
    status: bad-slot

  - name: unknown operation
    covers: BLOCK-OPERATION
    op: 3
    request: ""
    status: bad-operation

  - name: close
    covers: BLOCK-CONTEXT
    op: close
    request: ""

  - name: closed
    covers: BLOCK-NO-CONTEXT
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    status: no-context
