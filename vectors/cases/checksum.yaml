# The request is any octets, and the argument an initial sum. The response is the checksum.
format: perigee-vectors
version: 1
block: checksum
vectors:
  # The example of RFC 1071 3.
  # The words add to 2ddf0, which folds to ddf2.
  - name: RFC 1071 example
    covers: CSUM-SUM
    request: "0001 f203 f4f5 f6f7"
    response: "220d"

  - name: octets swapped
    covers: CSUM-SUM
    request: "0100 03f2 f5f4 f7f6"
    response: "0d22"

  # The argument is the sum of the first two words.
  - name: in two parts
    covers: CSUM-INITIAL
    argument: 0xf204
    request: "f4f5 f6f7"
    response: "220d"

  - name: with its own checksum
    covers: CSUM-ZERO
    request: "0001 f203 f4f5 f6f7 220d"
    response: "0000"

  - name: odd length
    covers: CSUM-ODD
    request: "0001 f2"
    response: "0dfe"

  - name: one octet
    covers: CSUM-ODD
    request: "ab"
    response: "54ff"

  - name: empty
    covers: CSUM-ZERO
    request: ""
    response: "ffff"

  - name: empty with an initial sum
    covers: CSUM-INITIAL
    argument: 0x1234
    request: ""
    response: "edcb"

  # Only zeros sum to 0000. Any other multiple of ffff sums to ffff.
  - name: zeros
    covers: CSUM-ZERO
    request: "0000 0000 0000 0000 0000"
    response: "ffff"

  - name: ones
    covers: CSUM-ZERO
    request: "ffff ffff ffff ffff ffff"
    response: "0000"

  # The example of RFC 1624 4.
  # One word of a header changes from 5555 to 3285, and the others sum to cd7a.
  - name: before the update
    covers: CSUM-SUM
    request: "cd7a 5555"
    response: "dd2f"

  - name: after the update
    covers: CSUM-ZERO
    request: "cd7a 3285"
    response: "0000"

  # The same result from the complements of the old checksum and the old word.
  - name: incremental update
    covers: CSUM-INITIAL
    argument: 0x22d0
    request: "aaaa 3285"
    response: "0000"

  # 1ffff folds to 10000, and only then to 0001.
  - name: second fold
    covers: CSUM-CARRY
    request: "ffff ffff 0001"
    response: "fffe"

  - name: carry between beats
    covers: CSUM-CARRY
    request: "ffff ffff ffff ffff 0000 0000 0000 0001"
    response: "fffe"

  - name: carry from the initial sum
    covers: CSUM-INITIAL
    argument: 0xffff
    request: "0100"
    response: "feff"

  - name: operation and flags are ignored
    covers: BLOCK-ANSWER
    op: 7
    flags: [0x80]
    request: "0001 f203 f4f5 f6f7"
    response: "220d"
