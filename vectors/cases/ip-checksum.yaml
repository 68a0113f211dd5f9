# verify answers with a status alone, and fill with the packet.
# A packet is written as a line each for the IP header, the transport header and any data.
# The status too-long takes more than 9,216 octets, so it is left to the generator.
format: perigee-vectors
version: 1
block: ip-checksum
vectors:
  - name: TCP over IPv4, fill
    covers: TCP-CHECKSUM, IP-CHECKSUM
    op: fill
    request: |
      4500 002d 0001 4000 4006 0000 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 0000 0000
      68656c6c6f
    response: |
      4500 002d 0001 4000 4006 4e93 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 0f75 0000
      68656c6c6f

  - name: TCP over IPv4, verify
    covers: TCP-CHECKSUM, IP-CHECKSUM
    op: verify
    request: |
      4500 002d 0001 4000 4006 4e93 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 0f75 0000
      68656c6c6f

  - name: TCP over IPv6, fill
    covers: TCP-CHECKSUM, CSUM-PSEUDO
    op: fill
    request: |
      60000000 0019 0640 20010db8000000000000000000000001 20010db8000000000000000000000002
      c000 0050 00001000 00002000 5010 8000 0000 0000
      68656c6c6f
    response: |
      60000000 0019 0640 20010db8000000000000000000000001 20010db8000000000000000000000002
      c000 0050 00001000 00002000 5010 8000 a037 0000
      68656c6c6f

  - name: TCP over IPv6, verify
    covers: TCP-CHECKSUM, CSUM-PSEUDO
    op: verify
    request: |
      60000000 0019 0640 20010db8000000000000000000000001 20010db8000000000000000000000002
      c000 0050 00001000 00002000 5010 8000 a037 0000
      68656c6c6f

  - name: IPv4 options, fill
    covers: CSUM-SOURCE-ROUTE, IP-CHECKSUM
    op: fill
    request: |
      4600 002c 0001 4000 4006 0000 c0000201 c6336402 94040000
      c000 0050 00001000 00002000 5010 8000 0000 0000
    response: |
      4600 002c 0001 4000 4006 b98f c0000201 c6336402 94040000
      c000 0050 00001000 00002000 5010 8000 534c 0000

  - name: IPv4 options, verify
    covers: CSUM-SOURCE-ROUTE, IP-CHECKSUM
    op: verify
    request: |
      4600 002c 0001 4000 4006 b98f c0000201 c6336402 94040000
      c000 0050 00001000 00002000 5010 8000 534c 0000

  # The route ends at 203.0.113.7, and the pseudo-header has the next hop.
  - name: loose source route, fill
    covers: CSUM-SOURCE-ROUTE
    op: fill
    request: |
      4700 0030 0001 4000 4006 0000 c0000201 c6336402 01 8307 04 cb007107
      c000 0050 00001000 00002000 5010 8000 0000 0000
    response: |
      4700 0030 0001 4000 4006 0801 c0000201 c6336402 01 8307 04 cb007107
      c000 0050 00001000 00002000 5010 8000 534c 0000

  - name: UDP over IPv4, fill
    covers: UDP-CHECKSUM
    op: fill
    request: |
      4500 0021 0001 4000 4011 0000 c0000201 c6336402
      c000 0035 000d 0000
      68656c6c6f
    response: |
      4500 0021 0001 4000 4011 4e94 c0000201 c6336402
      c000 0035 000d 0f95
      68656c6c6f

  - name: UDP over IPv4, verify
    covers: UDP-CHECKSUM
    op: verify
    request: |
      4500 0021 0001 4000 4011 4e94 c0000201 c6336402
      c000 0035 000d 0f95
      68656c6c6f

  - name: UDP over IPv6, fill
    covers: UDP-CHECKSUM
    op: fill
    request: |
      60000000 000d 1140 20010db8000000000000000000000001 20010db8000000000000000000000002
      c000 0035 000d 0000
      68656c6c6f
    response: |
      60000000 000d 1140 20010db8000000000000000000000001 20010db8000000000000000000000002
      c000 0035 000d a057
      68656c6c6f

  - name: UDP over IPv6, verify
    covers: UDP-CHECKSUM
    op: verify
    request: |
      60000000 000d 1140 20010db8000000000000000000000001 20010db8000000000000000000000002
      c000 0035 000d a057
      68656c6c6f

  # The data makes the checksum 0000, which UDP sends as ffff.
  - name: UDP checksum of zero, fill
    covers: UDP-ZERO
    op: fill
    request: |
      4500 001e 0001 4000 4011 0000 c0000201 c6336402
      c000 0035 000a 0000
      536d
    response: |
      4500 001e 0001 4000 4011 4e97 c0000201 c6336402
      c000 0035 000a ffff
      536d

  - name: UDP checksum of zero, verify
    covers: CSUM-RIGHT
    op: verify
    request: |
      4500 001e 0001 4000 4011 4e97 c0000201 c6336402
      c000 0035 000a ffff
      536d

  - name: UDP over IPv4 without a checksum
    covers: UDP-NO-CHECKSUM
    op: verify
    request: |
      4500 0021 0001 4000 4011 4e94 c0000201 c6336402
      c000 0035 000d 0000
      68656c6c6f
    status: no-checksum

  - name: UDP over IPv6 without a checksum
    covers: UDP-NO-CHECKSUM
    op: verify
    request: |
      60000000 000d 1140 20010db8000000000000000000000001 20010db8000000000000000000000002
      c000 0035 000d 0000
      68656c6c6f
    status: bad-checksum

  - name: compressed header, fill
    covers: COMP-CHECKSUM
    op: fill
    request: |
      4500 0021 0001 4000 4069 0000 c0000201 c6336402
      2a 06 00001000 0000
      68656c6c6f
    response: |
      4500 0021 0001 4000 4069 4e3c c0000201 c6336402
      2a 06 00001000 9579
      68656c6c6f

  - name: compressed header, verify
    covers: COMP-CHECKSUM
    op: verify
    request: |
      4500 0021 0001 4000 4069 4e3c c0000201 c6336402
      2a 06 00001000 9579
      68656c6c6f

  # The checksum field lies across two words of the sum.
  - name: compressed header of odd length, fill
    covers: COMP-ODD
    op: fill
    request: |
      4500 0022 0001 4000 4069 0000 c0000201 c6336402
      2a 82 01 00001000 0000
      68656c6c6f
    response: |
      4500 0022 0001 4000 4069 4e3b c0000201 c6336402
      2a 82 01 00001000 7b15
      68656c6c6f

  - name: compressed header of odd length, verify
    covers: COMP-ODD
    op: verify
    request: |
      4500 0022 0001 4000 4069 4e3b c0000201 c6336402
      2a 82 01 00001000 7b15
      68656c6c6f

  # This dialect puts 6 in the pseudo-header, and accepts 105 too.
  - name: mitre, fill
    covers: MITRE-CHECKSUM
    op: fill
    flags: [mitre]
    request: |
      4500 0021 0001 4000 4069 0000 c0000201 c6336402
      2a 06 00001000 0000
      68656c6c6f
    response: |
      4500 0021 0001 4000 4069 4e3c c0000201 c6336402
      2a 06 00001000 95dc
      68656c6c6f

  - name: mitre, verify
    covers: MITRE-CHECKSUM
    op: verify
    flags: [mitre]
    request: |
      4500 0021 0001 4000 4069 4e3c c0000201 c6336402
      2a 06 00001000 95dc
      68656c6c6f

  - name: 105 with mitre
    covers: MITRE-CHECKSUM
    op: verify
    flags: [mitre]
    request: |
      4500 0021 0001 4000 4069 4e3c c0000201 c6336402
      2a 06 00001000 9579
      68656c6c6f

  - name: 6 without mitre
    covers: COMP-CHECKSUM
    op: verify
    request: |
      4500 0021 0001 4000 4069 4e3c c0000201 c6336402
      2a 06 00001000 95dc
      68656c6c6f
    status: bad-checksum

  # After an outcome, only the IPv4 header checksum has been checked or filled.
  - name: ICMP, fill
    covers: IP-OTHER-PROTOCOL
    op: fill
    request: |
      4500 001c 0001 4000 4001 0000 c0000201 c6336402
      0800 f7ff 0000 0000
    status: other-protocol
    response: |
      4500 001c 0001 4000 4001 4ea9 c0000201 c6336402
      0800 f7ff 0000 0000

  - name: ICMP, verify
    covers: IP-OTHER-PROTOCOL
    op: verify
    request: |
      4500 001c 0001 4000 4001 4ea9 c0000201 c6336402
      0800 f7ff 0000 0000
    status: other-protocol

  - name: first fragment, fill
    covers: IP-FRAGMENT
    op: fill
    request: |
      4500 001c 0001 2000 4011 0000 c0000201 c6336402
      c000 0035 0100 1234
    status: fragment
    response: |
      4500 001c 0001 2000 4011 6e99 c0000201 c6336402
      c000 0035 0100 1234

  - name: first fragment, verify
    covers: IP-FRAGMENT
    op: verify
    request: |
      4500 001c 0001 2000 4011 6e99 c0000201 c6336402
      c000 0035 0100 1234
    status: fragment

  - name: IPv6 hop-by-hop options, fill
    covers: IP-EXTENSION
    op: fill
    request: |
      60000000 0008 0040 20010db8000000000000000000000001 20010db8000000000000000000000002
      3b00 0104 00000000
    status: extension-header
    response: |
      60000000 0008 0040 20010db8000000000000000000000001 20010db8000000000000000000000002
      3b00 0104 00000000

  - name: IPv6 hop-by-hop options, verify
    covers: IP-EXTENSION
    op: verify
    request: |
      60000000 0008 0040 20010db8000000000000000000000001 20010db8000000000000000000000002
      3b00 0104 00000000
    status: extension-header

  - name: wrong TCP checksum
    covers: CSUM-WRONG
    op: verify
    request: |
      4500 002d 0001 4000 4006 4e93 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 0f74 0000
      68656c6c6f
    status: bad-checksum

  - name: wrong IPv4 header checksum
    covers: IP-CHECKSUM-WRONG
    op: verify
    request: |
      4500 0028 0001 4000 4006 4e99 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    status: bad-ip-checksum

  - name: empty
    covers: IP-MALFORMED
    op: verify
    request: ""
    status: malformed-ip

  - name: link padding after the packet
    covers: IP-MALFORMED
    op: verify
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
      0000
    status: malformed-ip

  - name: TCP data offset past the end
    covers: TCP-MALFORMED
    op: verify
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 6010 8000 434c 0000
    status: malformed-transport

  - name: UDP length that is not the packet's
    covers: UDP-LENGTH
    op: fill
    request: |
      4500 001c 0001 4000 4011 4e99 c0000201 c6336402
      c000 0035 000d 536c
    status: malformed-transport

  - name: unknown operation
    covers: BLOCK-OPERATION
    op: 2
    request: |
      4500 0028 0001 4000 4006 4e98 c0000201 c6336402
      c000 0050 00001000 00002000 5010 8000 534c 0000
    status: bad-operation
