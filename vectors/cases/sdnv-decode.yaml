# The request is a run of SDNVs, and the response their 64-bit values.
# The status too-long takes more than 6,553 values, so it is left to the generator.
format: perigee-vectors
version: 1
block: sdnv-decode
vectors:
  - name: example 0xABC
    covers: RFC 6256 2
    request: "953c"
    response: "0000000000000abc"

  - name: example 0x1234
    covers: RFC 6256 2
    request: "a434"
    response: "0000000000001234"

  - name: example 0x4234
    covers: RFC 6256 2
    request: "818434"
    response: "0000000000004234"

  - name: example 0x7F
    covers: RFC 6256 2
    request: "7f"
    response: "000000000000007f"

  - name: the examples in one run
    request: "953c a434 818434 7f"
    response: "0000000000000abc 0000000000001234 0000000000004234 000000000000007f"

  - name: zero
    request: "00"
    response: "0000000000000000"

  - name: least of two octets
    request: "8100"
    response: "0000000000000080"

  - name: greatest of two octets
    request: "ff7f"
    response: "0000000000003fff"

  - name: least of three octets
    request: "818000"
    response: "0000000000004000"

  - name: greatest of 32 bits
    request: "8fffffff7f"
    response: "00000000ffffffff"

  - name: greatest of eight octets
    request: "ffffffffffffff7f"
    response: "00ffffffffffffff"

  - name: greatest of nine octets
    request: "ffffffffffffffff7f"
    response: "7fffffffffffffff"

  - name: least of ten octets
    request: "81808080808080808000"
    response: "8000000000000000"

  - name: greatest value
    request: "81ffffffffffffffff7f"
    response: "ffffffffffffffff"

  - name: no values
    request: ""
    response: ""

  - name: leading zero groups
    request: "8080 953c"
    response: "0000000000000abc"

  - name: ten octets with leading zero groups
    request: "808080808080808080 01"
    response: "0000000000000001"

  - name: eleven octets
    request: "80808080808080808080 01"
    status: overflow

  - name: 65 bits
    request: "82 8080808080808080 00"
    status: overflow

  # No further octet could make this valid, which is not so of the next one.
  - name: ten octets and no end
    request: "80808080808080808080"
    status: overflow

  - name: nine octets and no end
    request: "818080808080808080"
    status: truncated

  - name: ends inside the second value
    request: "7f 95"
    status: truncated

  - name: unknown operation
    op: 1
    request: "0000000000000001"
    status: bad-operation

  - name: unknown flag
    flags: [1]
    request: "0000000000000001"
    status: bad-operation
