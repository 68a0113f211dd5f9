# The request is a list of SDNVs in hex, and the response their 64-bit values.
# The status too-long takes more than 6,553 values, so it is left to the generator.
format: perigee-vectors
version: 1
block: sdnv-decode
vectors:
  # The four examples of RFC 5326 2.
  - name: example 0xABC
    covers: SDNV-FORMAT
    request: {sdnvs: ["953c"]}
    response: {values: [0xabc]}

  - name: example 0x1234
    covers: SDNV-FORMAT
    request: {sdnvs: ["a434"]}
    response: {values: [0x1234]}

  - name: example 0x4234
    covers: SDNV-FORMAT
    request: {sdnvs: ["818434"]}
    response: {values: [0x4234]}

  - name: example 0x7F
    covers: SDNV-FORMAT
    request: {sdnvs: ["7f"]}
    response: {values: [0x7f]}

  - name: the examples in one run
    covers: SDNV-FORMAT
    request: {sdnvs: ["953c", "a434", "818434", "7f"]}
    response: {values: [0xabc, 0x1234, 0x4234, 0x7f]}

  - name: zero
    covers: SDNV-FORMAT
    request: {sdnvs: ["00"]}
    response: {values: [0]}

  - name: least of two octets
    covers: SDNV-FORMAT
    request: {sdnvs: ["8100"]}
    response: {values: [0x80]}

  - name: greatest of two octets
    covers: SDNV-FORMAT
    request: {sdnvs: ["ff7f"]}
    response: {values: [0x3fff]}

  - name: least of three octets
    covers: SDNV-FORMAT
    request: {sdnvs: ["818000"]}
    response: {values: [0x4000]}

  - name: greatest of 32 bits
    covers: SDNV-FORMAT
    request: {sdnvs: ["8fffffff7f"]}
    response: {values: [0xffffffff]}

  - name: greatest of eight octets
    covers: SDNV-FORMAT
    request: {sdnvs: ["ffffffffffffff7f"]}
    response: {values: [0xffffffffffffff]}

  - name: greatest of nine octets
    covers: SDNV-FORMAT
    request: {sdnvs: ["ffffffffffffffff7f"]}
    response: {values: [0x7fffffffffffffff]}

  - name: least of ten octets
    covers: SDNV-FORMAT
    request: {sdnvs: ["81808080808080808000"]}
    response: {values: [0x8000000000000000]}

  - name: greatest value
    covers: SDNV-FORMAT
    request: {sdnvs: ["81ffffffffffffffff7f"]}
    response: {values: [0xffffffffffffffff]}

  - name: no values
    covers: BLOCK-LENGTH
    request: {sdnvs: []}
    response: {values: []}

  - name: leading zero groups
    covers: SDNV-PADDING
    request: {sdnvs: ["8080 953c"]}
    response: {values: [0xabc]}

  - name: ten octets with leading zero groups
    covers: SDNV-PADDING
    request: {sdnvs: ["808080808080808080 01"]}
    response: {values: [1]}

  - name: eleven octets
    covers: SDNV-LIMIT
    request: {sdnvs: ["80808080808080808080 01"]}
    status: overflow

  - name: 65 bits
    covers: SDNV-LIMIT
    request: {sdnvs: ["82 8080808080808080 00"]}
    status: overflow

  # No further octet could make this valid, which is not so of the next one.
  - name: ten octets and no end
    covers: SDNV-LIMIT
    request: {sdnvs: ["80808080808080808080"]}
    status: overflow

  - name: nine octets and no end
    covers: SDNV-TRUNCATED
    request: {sdnvs: ["818080808080808080"]}
    status: truncated

  - name: ends inside the second value
    covers: SDNV-TRUNCATED
    request: {sdnvs: ["7f", "95"]}
    status: truncated

  - name: unknown operation
    covers: BLOCK-OPERATION
    op: 1
    request: "0000000000000001"
    status: bad-operation

  - name: unknown flag
    covers: BLOCK-OPERATION
    flags: [1]
    request: "0000000000000001"
    status: bad-operation
