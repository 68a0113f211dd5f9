# A PDU is ODA, TTL, QoS/TYPE, OSA and HDR CHK, its service's header, data and the CRC.
# The checks here were not taken from the model: the CRC-16 is Python's binascii.crc_hqx.
format: perigee-vectors
version: 1
block: tcons-check
vectors:
  - name: best-effort
    covers: TCONS-PDU
    op: check
    request: "0102 10 14 0304 ebe5 0007 0009 0003 616263 791c"

  - name: guaranteed data
    covers: TCONS-GUARANTEED, TCONS-CRC8
    op: check
    request: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"

  - name: a guaranteed header alone
    covers: TCONS-GUARANTEED, TCONS-CRC8
    op: check
    request: "0304 10 15 0102 ebe4 0009 0007 00000001 0000 a0 27 d2ae"

  - name: scheduled
    covers: TCONS-TYPE
    op: check
    request: "0102 10 fe 0304 eafb 0007 0009 0003 616263 f090"

  - name: a network header alone
    covers: TCONS-PDU
    op: check
    request: "0102 10 14 0304 ebe5 a709"

  - name: a TTL of zero at the destination
    covers: TCONS-UNREAD
    op: check
    request: "0102 00 15 0304 fbe4 0007 0009 00000001 0003 98 7c 616263 791e"

  - name: HDR CHK of 0000
    covers: TCONS-SUM
    op: check
    request: "efeb 10 14 0000 0000 5cd1"

  - name: ffff in the place of 0000
    covers: TCONS-SUM
    op: check
    request: "efeb 10 14 0000 ffff 41de"

  - name: a header of zeros
    covers: TCONS-SUM
    op: check
    request: "0000 00 00 0000 0000 313e"
    status: bad-header

  - name: damaged data
    covers: TCONS-DAMAGED-DATA, TCONS-CRC
    op: check
    request: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616363 e9d2"
    status: damaged

  - name: a damaged CRC
    covers: TCONS-DAMAGED-DATA, TCONS-CRC
    op: check
    request: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d3"
    status: damaged

  - name: a damaged address
    covers: TCONS-HEADER-CHECK
    op: check
    request: "0103 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"
    status: bad-header

  - name: a damaged sequence number
    covers: TCONS-GUARANTEED
    op: check
    request: "0102 10 15 0304 ebe4 0007 0009 00000000 0003 98 7c 616263 e9d2"
    status: bad-guaranteed-header

  - name: type 3
    covers: TCONS-TYPE
    op: check
    request: "0102 10 17 0304 ebe2 0007 0009 0003 616263 e845"
    status: bad-type

  - name: nothing
    covers: TCONS-TRUNCATED
    op: check
    request: ""
    status: truncated

  - name: nine octets
    covers: TCONS-TRUNCATED
    op: check
    request: "0102 10 14 0304 eb e5a7"
    status: truncated

  - name: guaranteed, of 21 octets
    covers: TCONS-TRUNCATED
    op: check
    request: "0304 10 15 0102 ebe4 0009 0007 00000001 0000 a0 4f3f"
    status: truncated

  - name: bad-header comes before bad-type
    covers: BLOCK-PRECEDENCE
    op: check
    request: "0002 10 17 0304 ebe2 0007 0009 0003 616263 e845"
    status: bad-header

  - name: bad-header comes before bad-guaranteed-header
    covers: BLOCK-PRECEDENCE
    op: check
    request: "0002 10 15 0304 ebe4 0007 0009 00000000 0003 98 7c 616263 e9d2"
    status: bad-header

  - name: forward a CRC that ends a beat
    covers: TCONS-CRC16
    op: forward
    request: "0102 10 14 0304 ebe5 0007 0009 0000 7850"
    response: "0102 0f 14 0304 ece5 0007 0009 0000 9bfb"

  - name: forward a CRC that straddles two beats
    covers: TCONS-CRC16
    op: forward
    request: "0102 10 14 0304 ebe5 0007 0009 0001 61 e029"
    response: "0102 0f 14 0304 ece5 0007 0009 0001 61 8664"

  - name: forward a CRC that starts a beat
    covers: TCONS-CRC16
    op: forward
    request: "0102 10 14 0304 ebe5 0007 0009 0002 6162 c19a"
    response: "0102 0f 14 0304 ece5 0007 0009 0002 6162 80fa"

  - name: forward a network header alone
    covers: TCONS-PDU
    op: forward
    request: "0102 10 14 0304 ebe5 a709"
    response: "0102 0f 14 0304 ece5 e119"

  - name: forward guaranteed data
    covers: TCONS-FORWARD
    op: forward
    request: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"
    response: "0102 0f 15 0304 ece4 0007 0009 00000001 0003 98 7c 616263 d347"

  - name: forward a TTL of 255
    covers: TCONS-TTL
    op: forward
    request: "0102 ff 15 0304 fce3 0007 0009 00000001 0003 98 7c 616263 0b35"
    response: "0102 fe 15 0304 fde3 0007 0009 00000001 0003 98 7c 616263 ce21"

  - name: forward a TTL of 2
    covers: TCONS-TTL
    op: forward
    request: "0102 02 15 0304 f9e4 0007 0009 00000001 0003 98 7c 616263 e317"
    response: "0102 01 15 0304 fae4 0007 0009 00000001 0003 98 7c 616263 bc0a"

  - name: forward a TTL of 1
    covers: TCONS-TTL
    op: forward
    request: "0102 01 15 0304 fae4 0007 0009 00000001 0003 98 7c 616263 bc0a"
    status: expired

  - name: forward a TTL of 0
    covers: TCONS-TTL
    op: forward
    request: "0102 00 15 0304 fbe4 0007 0009 00000001 0003 98 7c 616263 791e"
    status: expired

  - name: forward to a HDR CHK of 0000
    covers: TCONS-SUM
    op: forward
    request: "f0eb 10 14 0000 feff 9699"
    response: "f0eb 0f 14 0000 0000 6720"

  - name: forward from ffff in the place of 0000
    covers: TCONS-SUM
    op: forward
    request: "efeb 10 14 0000 ffff 41de"
    response: "efeb 0f 14 0000 0100 b067"

  - name: forward to a sum that needs two folds
    covers: TCONS-SUM
    op: forward
    request: "ffff 11 14 efec fefe 6933"
    response: "ffff 10 14 efec fffe 1fa2"

  - name: forward damaged data, which stays damaged
    covers: TCONS-FORWARD
    op: forward
    request: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616363 e9d2"
    status: damaged
    response: "0102 0f 15 0304 ece4 0007 0009 00000001 0003 98 7c 616363 d347"

  - name: forward a damaged guaranteed header, which a router does not read
    covers: TCONS-FORWARD
    op: forward
    request: "0102 10 15 0304 ebe4 0007 0009 00000000 0003 98 7c 616263 e9d2"
    status: damaged
    response: "0102 0f 15 0304 ece4 0007 0009 00000000 0003 98 7c 616263 d347"

  - name: forward type 3
    covers: TCONS-TYPE
    op: forward
    request: "0102 10 17 0304 ebe2 0007 0009 0003 616263 e845"
    response: "0102 0f 17 0304 ece2 0007 0009 0003 616263 d0a0"

  - name: forward guaranteed, of 21 octets
    covers: TCONS-FORWARD
    op: forward
    request: "0304 10 15 0102 ebe4 0009 0007 00000001 0000 a0 4f3f"
    response: "0304 0f 15 0102 ece4 0009 0007 00000001 0000 a0 6e88"

  - name: forward a damaged address
    covers: TCONS-HEADER-CHECK
    op: forward
    request: "0103 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"
    status: bad-header

  - name: forward nine octets
    covers: TCONS-TRUNCATED
    op: forward
    request: "0102 10 14 0304 eb e5a7"
    status: truncated

  - name: forward a damaged header whose TTL is 1
    covers: BLOCK-PRECEDENCE
    op: forward
    request: "0002 01 15 0304 fae4 0007 0009 00000001 0003 98 7c 616263 bc0a"
    status: bad-header

  - name: forward damaged data whose TTL is 1
    covers: BLOCK-PRECEDENCE
    op: forward
    request: "0102 01 15 0304 fae4 0007 0009 00000001 0003 98 7c 616363 bc0a"
    status: expired

  - name: an unknown operation
    covers: BLOCK-OPERATION
    op: 2
    request: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"
    status: bad-operation

  - name: success after an error
    covers: BLOCK-ERROR
    op: check
    request: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"
