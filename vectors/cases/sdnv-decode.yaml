# The request is a list of SDNVs in hex, and the response their 64-bit values.
# The status too-long takes more than 6,553 values, so it is left to the generator.
format: perigee-vectors
version: 1
block: sdnv-decode
vectors:
  - name: example 0xABC
    covers: RFC 6256 2
    request: {sdnvs: ["953c"]}
    response: {values: [0xabc]}

  - name: example 0x1234
    covers: RFC 6256 2
    request: {sdnvs: ["a434"]}
    response: {values: [0x1234]}

  - name: example 0x4234
    covers: RFC 6256 2
    request: {sdnvs: ["818434"]}
    response: {values: [0x4234]}

  - name: example 0x7F
    covers: RFC 6256 2
    request: {sdnvs: ["7f"]}
    response: {values: [0x7f]}

  - name: the examples in one run
    request: {sdnvs: ["953c", "a434", "818434", "7f"]}
    response: {values: [0xabc, 0x1234, 0x4234, 0x7f]}

  - name: zero
    request: {sdnvs: ["00"]}
    response: {values: [0]}

  - name: least of two octets
    request: {sdnvs: ["8100"]}
    response: {values: [0x80]}

  - name: greatest of two octets
    request: {sdnvs: ["ff7f"]}
    response: {values: [0x3fff]}

  - name: least of three octets
    request: {sdnvs: ["818000"]}
    response: {values: [0x4000]}

  - name: greatest of 32 bits
    request: {sdnvs: ["8fffffff7f"]}
    response: {values: [0xffffffff]}

  - name: greatest of eight octets
    request: {sdnvs: ["ffffffffffffff7f"]}
    response: {values: [0xffffffffffffff]}

  - name: greatest of nine octets
    request: {sdnvs: ["ffffffffffffffff7f"]}
    response: {values: [0x7fffffffffffffff]}

  - name: least of ten octets
    request: {sdnvs: ["81808080808080808000"]}
    response: {values: [0x8000000000000000]}

  - name: greatest value
    request: {sdnvs: ["81ffffffffffffffff7f"]}
    response: {values: [0xffffffffffffffff]}

  - name: no values
    request: {sdnvs: []}
    response: {values: []}

  - name: leading zero groups
    request: {sdnvs: ["8080 953c"]}
    response: {values: [0xabc]}

  - name: ten octets with leading zero groups
    request: {sdnvs: ["808080808080808080 01"]}
    response: {values: [1]}

  - name: eleven octets
    request: {sdnvs: ["80808080808080808080 01"]}
    status: overflow

  - name: 65 bits
    request: {sdnvs: ["82 8080808080808080 00"]}
    status: overflow

  # No further octet could make this valid, which is not so of the next one.
  - name: ten octets and no end
    request: {sdnvs: ["80808080808080808080"]}
    status: overflow

  - name: nine octets and no end
    request: {sdnvs: ["818080808080808080"]}
    status: truncated

  - name: ends inside the second value
    request: {sdnvs: ["7f", "95"]}
    status: truncated

  - name: unknown operation
    op: 1
    request: "0000000000000001"
    status: bad-operation

  - name: unknown flag
    flags: [1]
    request: "0000000000000001"
    status: bad-operation
