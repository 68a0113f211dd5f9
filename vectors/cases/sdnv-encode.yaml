# The request is a run of 64-bit values, and the response their SDNVs.
# The status too-long takes more than 6,553 values, so it is left to the generator.
format: perigee-vectors
version: 1
block: sdnv-encode
vectors:
  - name: example 0xABC
    covers: RFC 6256 2
    request: "0000000000000abc"
    response: "953c"

  - name: example 0x1234
    covers: RFC 6256 2
    request: "0000000000001234"
    response: "a434"

  - name: example 0x4234
    covers: RFC 6256 2
    request: "0000000000004234"
    response: "818434"

  - name: example 0x7F
    covers: RFC 6256 2
    request: "000000000000007f"
    response: "7f"

  - name: the examples in one run
    request: "0000000000000abc 0000000000001234 0000000000004234 000000000000007f"
    response: "953c a434 818434 7f"

  - name: zero
    request: "0000000000000000"
    response: "00"

  - name: least of two octets
    request: "0000000000000080"
    response: "8100"

  - name: greatest of two octets
    request: "0000000000003fff"
    response: "ff7f"

  - name: least of three octets
    request: "0000000000004000"
    response: "818000"

  - name: greatest of 32 bits
    request: "00000000ffffffff"
    response: "8fffffff7f"

  - name: greatest of eight octets
    request: "00ffffffffffffff"
    response: "ffffffffffffff7f"

  - name: greatest of nine octets
    request: "7fffffffffffffff"
    response: "ffffffffffffffff7f"

  - name: least of ten octets
    request: "8000000000000000"
    response: "81808080808080808000"

  - name: greatest value
    request: "ffffffffffffffff"
    response: "81ffffffffffffffff7f"

  - name: no values
    request: ""
    response: ""

  - name: part of a value
    request: "00000000000000"
    status: bad-request

  - name: a value and a part
    request: "0000000000000001 00"
    status: bad-request

  - name: unknown operation
    op: 1
    request: "0000000000000001"
    status: bad-operation

  - name: unknown flag
    flags: [1]
    request: "0000000000000001"
    status: bad-operation
