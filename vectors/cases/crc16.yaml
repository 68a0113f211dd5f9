# The CRCs here were not taken from the model. The first three are the published check values
# of CRC-16/IBM-3740, CRC-16/XMODEM and CRC-16/SPI-FUJITSU. All are Python's binascii.crc_hqx.
format: perigee-vectors
version: 1
block: crc16
vectors:
  - name: the digits 1 to 9
    covers: CRC-POLYNOMIAL, CRC-PRESET
    argument: 0xffff
    request: "313233343536373839"
    response: "29b1"

  - name: the digits from an initial value of zero
    covers: CRC-INITIAL
    argument: 0x0000
    request: "313233343536373839"
    response: "31c3"

  - name: the digits from an initial value of 1d0f
    covers: CRC-INITIAL
    argument: 0x1d0f
    request: "313233343536373839"
    response: "e5cc"

  - name: no octets give the initial value
    covers: CRC-INITIAL
    argument: 0x1234
    request: ""
    response: "1234"

  - name: one octet
    covers: CRC-POLYNOMIAL, CRC-PRESET
    argument: 0xffff
    request: "41"
    response: "b915"

  - name: one whole beat
    covers: CRC-POLYNOMIAL, CRC-PRESET
    argument: 0xffff
    request: "3132333435363738"
    response: "a12b"

  - name: two whole beats
    covers: CRC-POLYNOMIAL, CRC-PRESET
    argument: 0xffff
    request: "000102030405060708090a0b0c0d0e0f"
    response: "3b37"

  - name: a first piece
    covers: CRC-POLYNOMIAL, CRC-PRESET
    argument: 0xffff
    request: "31323334"
    response: "5349"

  - name: the rest, from the CRC of the first piece
    covers: CRC-INITIAL
    argument: 0x5349
    request: "3536373839"
    response: "29b1"

  - name: a frame that ends in its own CRC gives zero
    covers: CRC-POLYNOMIAL, CRC-PRESET
    argument: 0xffff
    request: "31323334353637383929b1"
    response: "0000"

  - name: zeros count from ffff
    covers: CRC-POLYNOMIAL, CRC-PRESET
    argument: 0xffff
    request: "000000"
    response: "cc9c"

  - name: zeros count for nothing from zero
    covers: CRC-INITIAL
    argument: 0x0000
    request: "0000000000000000000000"
    response: "0000"

  - name: one bit gives the polynomial
    covers: CRC-POLYNOMIAL
    argument: 0x0000
    request: "01"
    response: "1021"

  - name: an unknown operation
    covers: BLOCK-OPERATION
    op: 1
    request: "31"
    status: bad-operation

  - name: an unknown flag
    covers: BLOCK-OPERATION
    flags: 0x01
    request: "31"
    status: bad-operation
