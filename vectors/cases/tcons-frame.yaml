# A PDU is ODA, TTL, QoS/TYPE, OSA and HDR CHK, its service's header, data and the CRC.
# The checks here were not taken from the model: the CRC-16 is Python's binascii.crc_hqx.
format: perigee-vectors
version: 1
block: tcons-frame
vectors:
  - name: best-effort
    covers: TCONS-PDU, TCONS-HEADER-CHECK, TCONS-CRC
    request: "0102 10 14 0304 0000 0007 0009 0003 616263"
    response: "0102 10 14 0304 ebe5 0007 0009 0003 616263 791c"

  - name: guaranteed data
    covers: TCONS-GUARANTEED, TCONS-CRC8
    request: "0102 10 15 0304 0000 0007 0009 00000001 0003 98 00 616263"
    response: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"

  - name: a guaranteed header alone
    covers: TCONS-GUARANTEED, TCONS-CRC8
    request: "0304 10 15 0102 0000 0009 0007 00000001 0000 a0 00"
    response: "0304 10 15 0102 ebe4 0009 0007 00000001 0000 a0 27 d2ae"

  - name: scheduled
    covers: TCONS-TYPE
    request: "0102 10 fe 0304 0000 0007 0009 0003 616263"
    response: "0102 10 fe 0304 eafb 0007 0009 0003 616263 f090"

  - name: a network header alone
    covers: TCONS-PDU
    request: "0102 10 14 0304 0000"
    response: "0102 10 14 0304 ebe5 a709"

  - name: the old checks count for nothing
    covers: TCONS-SUM
    request: "0102 10 15 0304 ffff 0007 0009 00000001 0003 98 ff 616263"
    response: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"

  - name: octet 19 is data unless the PDU is guaranteed
    covers: TCONS-TYPE
    request: "0102 10 14 0304 0000 0007 0009 0007 61626364656667"
    response: "0102 10 14 0304 ebe5 0007 0009 0007 61626364656667 d618"

  - name: the CRC ends a beat
    covers: TCONS-CRC16
    request: "0102 10 14 0304 0000 0007 0009 0000"
    response: "0102 10 14 0304 ebe5 0007 0009 0000 7850"

  - name: the CRC straddles two beats
    covers: TCONS-CRC16
    request: "0102 10 14 0304 0000 0007 0009 0001 61"
    response: "0102 10 14 0304 ebe5 0007 0009 0001 61 e029"

  - name: the CRC starts a beat
    covers: TCONS-CRC16
    request: "0102 10 14 0304 0000 0007 0009 0002 6162"
    response: "0102 10 14 0304 ebe5 0007 0009 0002 6162 c19a"

  - name: a TTL of zero is framed
    covers: TCONS-UNREAD
    request: "0102 00 14 0304 0000 0007 0009 0003 616263"
    response: "0102 00 14 0304 fbe5 0007 0009 0003 616263 62ab"

  - name: LEN is not read
    covers: TCONS-UNREAD
    request: "0102 10 14 0304 0000 0007 0009 ff03 616263"
    response: "0102 10 14 0304 ebe5 0007 0009 ff03 616263 23b3"

  - name: a header of zeros
    covers: TCONS-SUM
    request: "0000 00 00 0000 0000"
    response: "0000 00 00 0000 ffff 2c31"

  - name: a header that sums to ffff
    covers: TCONS-SUM
    request: "efeb 10 14 0000 1234"
    response: "efeb 10 14 0000 0000 5cd1"

  - name: a header that needs two folds
    covers: TCONS-SUM
    request: "ffff 10 14 efec 0000"
    response: "ffff 10 14 efec fffe 1fa2"

  - name: nothing
    covers: TCONS-TRUNCATED
    request: ""
    status: truncated

  - name: seven octets
    covers: TCONS-TRUNCATED
    request: "0102 10 14 0304 00"
    status: truncated

  - name: type 3
    covers: TCONS-TYPE
    request: "0102 10 17 0304 0000 0007 0009 0003 616263"
    status: bad-type

  - name: guaranteed, without its last header octet
    covers: TCONS-TRUNCATED
    request: "0304 10 15 0102 0000 0009 0007 00000001 0000 a0"
    status: truncated

  - name: truncated comes before bad-type
    covers: TCONS-TRUNCATED
    request: "0102 10 17 0304 00"
    status: truncated

  - name: an unknown operation
    covers: BLOCK-OPERATION
    op: 1
    request: "0102 10 14 0304 0000 0007 0009 0003 616263"
    status: bad-operation

  - name: success after an error
    covers: BLOCK-ERROR
    request: "0102 10 15 0304 0000 0007 0009 00000001 0003 98 00 616263"
    response: "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"
