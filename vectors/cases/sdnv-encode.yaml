# The request is a list of 64-bit values, and the response their SDNVs in hex.
# The status too-long takes more than 6,553 values, so it is left to the generator.
format: perigee-vectors
version: 1
block: sdnv-encode
vectors:
  # The four examples of RFC 5326 2.
  - name: example 0xABC
    covers: SDNV-FORMAT
    request: {values: [0xabc]}
    response: {sdnvs: ["953c"]}

  - name: example 0x1234
    covers: SDNV-FORMAT
    request: {values: [0x1234]}
    response: {sdnvs: ["a434"]}

  - name: example 0x4234
    covers: SDNV-FORMAT
    request: {values: [0x4234]}
    response: {sdnvs: ["818434"]}

  - name: example 0x7F
    covers: SDNV-FORMAT
    request: {values: [0x7f]}
    response: {sdnvs: ["7f"]}

  - name: the examples in one run
    covers: SDNV-FORMAT
    request: {values: [0xabc, 0x1234, 0x4234, 0x7f]}
    response: {sdnvs: ["953c", "a434", "818434", "7f"]}

  - name: zero
    covers: SDNV-FORMAT, SDNV-MINIMAL
    request: {values: [0]}
    response: {sdnvs: ["00"]}

  - name: least of two octets
    covers: SDNV-FORMAT, SDNV-MINIMAL
    request: {values: [0x80]}
    response: {sdnvs: ["8100"]}

  - name: greatest of two octets
    covers: SDNV-FORMAT, SDNV-MINIMAL
    request: {values: [0x3fff]}
    response: {sdnvs: ["ff7f"]}

  - name: least of three octets
    covers: SDNV-FORMAT, SDNV-MINIMAL
    request: {values: [0x4000]}
    response: {sdnvs: ["818000"]}

  - name: greatest of 32 bits
    covers: SDNV-FORMAT, SDNV-MINIMAL
    request: {values: [0xffffffff]}
    response: {sdnvs: ["8fffffff7f"]}

  - name: greatest of eight octets
    covers: SDNV-FORMAT, SDNV-MINIMAL
    request: {values: [0xffffffffffffff]}
    response: {sdnvs: ["ffffffffffffff7f"]}

  - name: greatest of nine octets
    covers: SDNV-FORMAT, SDNV-MINIMAL
    request: {values: [0x7fffffffffffffff]}
    response: {sdnvs: ["ffffffffffffffff7f"]}

  - name: least of ten octets
    covers: SDNV-FORMAT, SDNV-MINIMAL
    request: {values: [0x8000000000000000]}
    response: {sdnvs: ["81808080808080808000"]}

  - name: greatest value
    covers: SDNV-FORMAT, SDNV-MINIMAL
    request: {values: [0xffffffffffffffff]}
    response: {sdnvs: ["81ffffffffffffffff7f"]}

  - name: no values
    covers: BLOCK-LENGTH
    request: {values: []}
    response: {sdnvs: []}

  - name: part of a value
    covers: BLOCK-REQUEST
    request: "00000000000000"
    status: bad-request

  - name: a value and a part
    covers: BLOCK-REQUEST
    request: "0000000000000001 00"
    status: bad-request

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
