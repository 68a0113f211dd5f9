# A request is a TCP header, its options and the payload. A response is the record of
# docs/blocks.md, in which a field that is left out is zero.
# The records were worked out from the specifications, and not taken from the model.
format: perigee-vectors
version: 1
block: scps-options
vectors:
  # The example of I-PEP 9.2.5.
  - name: figure 20
    covers: IPEP-EXTENDED, IPEP-SESSION, IPEP-VENDOR-ESCAPE, IPEP-OPTION-DATA
    request: "9c40 0050 00000001 00000000 b002 ffff 0000 0000  14047005 1412 6431cc471100 6438ff440201 64250f00 0001  141e 64e8ff44 096162636465666768696a6b6c6d6e6f7071727374757600"
    response:
      present: [Capabilities, Session, OptionData]
      capabilities: [SN1, SN2, Com]
      id: 5
      service-tag: 0xcc
      session: 0x4711
      option-data: 30
      vendors: 2
      vendor: 0x0143

  - name: figure 20 with user data
    covers: IPEP-EXTENDED, IPEP-SESSION, IPEP-VENDOR-ESCAPE, IPEP-OPTION-DATA
    request: "9c40 0050 00000001 00000000 b002 ffff 0000 0000  14047005 1412 6431cc471100 6438ff440201 64250f00 0001  141e 64e8ff44 096162636465666768696a6b6c6d6e6f7071727374757600 1602ff"
    response:
      present: [Capabilities, Session, OptionData]
      capabilities: [SN1, SN2, Com]
      id: 5
      service-tag: 0xcc
      session: 0x4711
      option-data: 30
      vendors: 2
      vendor: 0x0143

  - name: figure 20 without its last octet
    covers: IPEP-OPTION-DATA
    request: "9c40 0050 00000001 00000000 b002 ffff 0000 0000  14047005 1412 6431cc471100 6438ff440201 64250f00 0001  141e 64e8ff44 096162636465666768696a6b6c6d6e6f70717273747576"
    status: truncated

  - name: figure 20 without its payload
    covers: IPEP-OPTION-DATA
    request: "9c40 0050 00000001 00000000 b002 ffff 0000 0000  14047005 1412 6431cc471100 6438ff440201 64250f00 0001"
    status: truncated

  - name: figure 20 without SYN
    covers: SCPS-ONLY-ON-SYN
    request: "9c40 0050 00000001 00000000 b010 ffff 0000 0000  14047005 1412 6431cc471100 6438ff440201 64250f00 0001  141e 64e8ff44 096162636465666768696a6b6c6d6e6f7071727374757600"
    response: {present: []}

  - name: no options
    covers: TCP-HEADER
    request: "9c40 0050 00000001 00000000 5002 ffff 0000 0000"
    response: {present: []}

  - name: user data is not options
    covers: TCP-HEADER
    request: "9c40 0050 00000001 00000000 5002 ffff 0000 0000  14047005 1602"
    response: {present: []}

  - name: Linux's SYN options
    covers: TCP-OPTIONS
    request: "9c40 0050 00000001 00000000 a002 ffff 0000 0000  020405b4 0402 080a1602170214040000 01 030307"
    response: {present: []}

  - name: Capabilities
    covers: SCPS-CAPABILITIES
    request: "9c40 0050 00000001 00000000 6002 ffff 0000 0000  14047005"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5}

  - name: Capabilities on a SYN-ACK
    covers: SCPS-CAPABILITIES
    request: "9c40 0050 00000001 00000000 6012 ffff 0000 0000  1404ffff"
    response: {present: [Capabilities], capabilities: [BETS, SN1, SN2, Com, NLTs, 7], id: 255}

  - name: Capabilities that offer nothing
    covers: SCPS-CAPABILITIES
    request: "9c40 0050 00000001 00000000 6002 ffff 0000 0000  14040000"
    response: {present: [Capabilities]}

  - name: Capabilities with every flag but SYN
    covers: SCPS-ONLY-ON-SYN
    request: "9c40 0050 00000001 00000000 60fd ffff 0000 0000  14047005"
    response: {present: []}

  - name: kind 20 of any length without SYN
    covers: SCPS-ONLY-ON-SYN
    request: "9c40 0050 00000001 00000000 7010 ffff 0000 0000  1402 1403ff 1602 01"
    response: {present: [RB]}

  - name: first Capabilities of 3 octets
    covers: IPEP-EXTENDED
    request: "9c40 0050 00000001 00000000 6002 ffff 0000 0000  140370 01"
    status: bad-options
    response: {present: []}

  - name: first Capabilities of 5 octets
    covers: IPEP-EXTENDED
    request: "9c40 0050 00000001 00000000 7002 ffff 0000 0000  1405700500 010101"
    status: bad-options
    response: {present: []}

  - name: other options before the first Capabilities
    covers: IPEP-EXTENDED
    request: "9c40 0050 00000001 00000000 a002 ffff 0000 0000  020405b4 01 030307 14047005 1408 6431cc471100"
    response:
      present: [Capabilities, Session]
      capabilities: [SN1, SN2, Com]
      id: 5
      service-tag: 0xcc
      session: 0x4711

  - name: extended capabilities first
    covers: IPEP-EXTENDED
    request: "9c40 0050 00000001 00000000 7002 ffff 0000 0000  1408 6431cc471100"
    status: bad-options
    response: {present: []}

  - name: second Capabilities of 4 octets
    covers: IPEP-EXTENDED
    request: "9c40 0050 00000001 00000000 7002 ffff 0000 0000  14047005 1404 0110"
    status: bad-options
    response: {present: []}

  - name: second Capabilities of 2 octets
    covers: IPEP-EXTENDED
    request: "9c40 0050 00000001 00000000 7002 ffff 0000 0000  14047005 1402 0101"
    status: bad-options
    response: {present: []}

  - name: short SNACK
    covers: SNACK-OPTION
    request: "9c40 0050 00000001 00000000 7010 ffff 0000 0000  1506 0102 0304 0101"
    response: {snacks: 1, hole-offset: 258, hole-size: 772}

  - name: long SNACK
    covers: SNACK-OPTION
    request: "9c40 0050 00000001 00000000 7010 ffff 0000 0000  1508 0000 0003 f660"
    response: {snacks: 1, hole-size: 3, vector-length: 2}

  - name: SNACK that fills the header
    covers: SNACK-OPTION
    request: "9c40 0050 00000001 00000000 f010 ffff 0000 0000  1528 ffff fffe aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"
    response: {snacks: 1, hole-offset: 65535, hole-size: 65534, vector-length: 34}

  - name: the first of three SNACKs
    covers: OPTIONS-RECORD
    request: "9c40 0050 00000001 00000000 a010 ffff 0000 0000  1506 0000 0003 1507 0007 0001 80 1506 000a 0002 00"
    response: {snacks: 3, hole-size: 3}

  - name: SNACK of 5 octets
    covers: SNACK-OPTION
    request: "9c40 0050 00000001 00000000 7010 ffff 0000 0000  1505 000000 010101"
    status: bad-options
    response: {present: []}

  - name: Record Boundary
    covers: SCPS-RECORD-BOUNDARY
    request: "9c40 0050 00000001 00000000 6018 ffff 0000 0000  1602 0101  61"
    response: {present: [RB]}

  - name: Record Boundary of 3 octets
    covers: SCPS-RECORD-BOUNDARY
    request: "9c40 0050 00000001 00000000 6010 ffff 0000 0000  160300 01"
    status: bad-options
    response: {present: []}

  - name: Corruption Experienced
    covers: SCPS-CORRUPTION
    request: "9c40 0050 00000001 00000000 6010 ffff 0000 0000  0101 1702"
    response: {present: [Corruption]}

  - name: Corruption Experienced of 4 octets
    covers: SCPS-CORRUPTION
    request: "9c40 0050 00000001 00000000 6010 ffff 0000 0000  17040000"
    status: bad-options
    response: {present: []}

  - name: both marks twice
    covers: SCPS-RECORD-BOUNDARY, SCPS-CORRUPTION
    request: "9c40 0050 00000001 00000000 7010 ffff 0000 0000  1602 1702 1602 1702"
    response: {present: [RB, Corruption]}

  - name: forty NOPs
    covers: TCP-OPTION-PADDING
    request: "9c40 0050 00000001 00000000 f002 ffff 0000 0000  01010101010101010101010101010101010101010101010101010101010101010101010101010101"
    response: {present: []}

  - name: nothing counts after EOL
    covers: TCP-OPTION-PADDING
    request: "9c40 0050 00000001 00000000 7002 ffff 0000 0000  1602 00 1702 15ff00"
    response: {present: [RB]}

  - name: an option without its length
    covers: TCP-OPTION-LENGTH
    request: "9c40 0050 00000001 00000000 6002 ffff 0000 0000  010101 1e  02"
    status: bad-options
    response: {present: []}

  - name: an option of length 0
    covers: TCP-OPTION-LENGTH
    request: "9c40 0050 00000001 00000000 6002 ffff 0000 0000  1e00 0101"
    status: bad-options
    response: {present: []}

  - name: an option of length 1
    covers: TCP-OPTION-LENGTH
    request: "9c40 0050 00000001 00000000 6002 ffff 0000 0000  1e01 0101"
    status: bad-options
    response: {present: []}

  - name: an option one octet past the header
    covers: TCP-OPTION-LENGTH
    request: "9c40 0050 00000001 00000000 6002 ffff 0000 0000  1e050000  00"
    status: bad-options
    response: {present: []}

  - name: a bad option clears what came before
    covers: OPTIONS-RECORD
    request: "9c40 0050 00000001 00000000 7002 ffff 0000 0000  14047005 1602 1e03"
    status: bad-options
    response: {present: []}

  - name: Session ID and Service Tag
    covers: IPEP-SESSION
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 6431cc471100"
    response:
      present: [Capabilities, Session]
      capabilities: [SN1, SN2, Com]
      id: 5
      service-tag: 0xcc
      session: 0x4711

  - name: a session of zero, with its reserved octet set
    covers: IPEP-SESSION
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 6431000000ff"
    response: {present: [Capabilities, Session], capabilities: [SN1, SN2, Com], id: 5}

  - name: Session ID of 4 octets
    covers: IPEP-TYPES
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 6421cc47 0101"
    status: bad-options
    response: {present: []}

  - name: Session ID of 8 octets
    covers: IPEP-TYPES
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 140a 6441cc4711000000 0101"
    status: bad-options
    response: {present: []}

  - name: Target Address
    covers: IPEP-TARGET, IPEP-TARGET-LAYOUT
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 140a 644a1f90c0000207 0101"
    response:
      present: [Capabilities, Target]
      capabilities: [SN1, SN2, Com]
      id: 5
      target-port: 8080
      target-address: 192.0.2.7

  - name: a target of all zeros
    covers: IPEP-TARGET, IPEP-TARGET-LAYOUT
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 140a 644a000000000000 0101"
    response: {present: [Capabilities, Target], capabilities: [SN1, SN2, Com], id: 5}

  - name: Target Address of 6 octets
    covers: IPEP-TYPES
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 643a1f90c000"
    status: bad-options
    response: {present: []}

  - name: Target Address of 10 octets
    covers: IPEP-TYPES
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 140c 645a1f90c00002070000"
    status: bad-options
    response: {present: []}

  - name: capabilities in two options, with another between
    covers: IPEP-EXTENDED
    request: "9c40 0050 00000001 00000000 c002 ffff 0000 0000  14047005 1408 6431cc471100 020405b4 140a 644a1f90c0000207 0101"
    response:
      present: [Capabilities, Session, Target]
      capabilities: [SN1, SN2, Com]
      id: 5
      service-tag: 0xcc
      session: 0x4711
      target-port: 8080
      target-address: 192.0.2.7

  - name: vendor 0
    covers: IPEP-VENDOR
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64280001 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, vendors: 1}

  - name: vendor 254
    covers: IPEP-VENDOR
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 6428feff 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, vendors: 1, vendor: 0x00fe}

  - name: vendor 255
    covers: IPEP-VENDOR-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 6428ff00 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, vendors: 1, vendor: 0x00ff}

  - name: vendor 509
    covers: IPEP-VENDOR-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 6428fffe 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, vendors: 1, vendor: 0x01fd}

  - name: vendor 510
    covers: IPEP-VENDOR-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 6438ffff0001"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, vendors: 1, vendor: 0x01fe}

  - name: vendor 765
    covers: IPEP-VENDOR-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 6438ffffffff"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, vendors: 1, vendor: 0x02fd}

  - name: Vendor ID of 2 octets
    covers: IPEP-TYPES
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 6418 0110 0101"
    status: bad-options
    response: {present: []}

  - name: a vendor escape that runs past its capability
    covers: IPEP-VENDOR-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 6428ffff 0110"
    status: bad-options
    response: {present: []}

  - name: the first of two vendors
    covers: OPTIONS-RECORD
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 140a 64280701 64280901 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, vendors: 2, vendor: 7}

  - name: option-space extension 15
    covers: IPEP-TYPE-EXTENSION
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 642f0001 0101"
    response:
      present: [Capabilities]
      capabilities: [SN1, SN2, Com]
      id: 5
      others: 1
      other-space: 0x0064
      other-type: 15

  - name: option-space extension 270
    covers: IPEP-TYPE-EXTENSION
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 643fff616263"
    response:
      present: [Capabilities]
      capabilities: [SN1, SN2, Com]
      id: 5
      others: 1
      other-space: 0x0064
      other-type: 270

  - name: option-space extension of 2 octets
    covers: IPEP-TYPES
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 641f 0110 0101"
    status: bad-options
    response: {present: []}

  - name: undefined I-PEP types
    covers: IPEP-UNDEFINED-TYPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 641e 6410 0101"
    response:
      present: [Capabilities]
      capabilities: [SN1, SN2, Com]
      id: 5
      others: 2
      other-space: 0x0064
      other-type: 14

  - name: space 0
    covers: IPEP-UNKNOWN-SPACE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 002f6162 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, others: 1, other-type: 15}

  - name: space 254
    covers: IPEP-UNKNOWN-SPACE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 fe236162 0101"
    response:
      present: [Capabilities]
      capabilities: [SN1, SN2, Com]
      id: 5
      others: 1
      other-space: 0x00fe
      other-type: 3

  - name: I-PEP's types mean nothing in space 101
    covers: IPEP-UNKNOWN-SPACE
    request: "9c40 0050 00000001 00000000 a002 ffff 0000 0000  14047005 140e 6531cc471100 65250f00 6518 0101"
    response:
      present: [Capabilities]
      capabilities: [SN1, SN2, Com]
      id: 5
      others: 3
      other-space: 0x0065
      other-type: 1

  - name: the longest capability
    covers: IPEP-CAPABILITY
    request: "9c40 0050 00000001 00000000 e002 ffff 0000 0000  14047005 1420 07f064646464646464646464646464646464646464646464646464646464"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, others: 1, other-space: 7}

  - name: space 256
    covers: IPEP-SPACE-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 ff200001 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, others: 1, other-space: 0x0100}

  - name: space 510
    covers: IPEP-SPACE-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 ff20feff 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, others: 1, other-space: 0x01fe}

  - name: space 510 by two escapes
    covers: IPEP-SPACE-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 ff20ff00 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, others: 1, other-space: 0x01fe}

  - name: space 511
    covers: IPEP-SPACE-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 ff20ff01 0101"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, others: 1, other-space: 0x01ff}

  - name: space 765
    covers: IPEP-SPACE-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 ff30ffffff07"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, others: 1, other-space: 0x02fd}

  - name: an escaped space has no flags
    covers: IPEP-SPACE-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 ff3164471100"
    response: {present: [Capabilities], capabilities: [SN1, SN2, Com], id: 5, others: 1, other-space: 0x0164}

  - name: a space escape that runs past its capability
    covers: IPEP-SPACE-ESCAPE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 ff10 0110 0101"
    status: bad-options
    response: {present: []}

  - name: a capability of length 0
    covers: IPEP-CAPABILITY
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 0700 0110 0101"
    status: bad-options
    response: {present: []}

  - name: a capability of length 0, with room for sixteen words
    covers: IPEP-CAPABILITY
    request: "9c40 0050 00000001 00000000 f002 ffff 0000 0000  14047005 1422 0700 000000000000000000000000000000000000000000000000000000000000 0101"
    status: bad-options
    response: {present: []}

  - name: a capability three octets short
    covers: IPEP-CAPABILITY
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1407 0740aabbcc 01"
    status: bad-options
    response: {present: []}

  - name: a good capability after one that was cut short
    covers: IPEP-CAPABILITY
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 6431cc471100"
    response:
      present: [Capabilities, Session]
      capabilities: [SN1, SN2, Com]
      id: 5
      service-tag: 0xcc
      session: 0x4711

  - name: a capability that runs past its option
    covers: IPEP-CAPABILITY
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 07300000 0101"
    status: bad-options
    response: {present: []}

  - name: an octet left over after a capability
    covers: IPEP-CAPABILITY
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1407 07200000 01 01"
    status: bad-options
    response: {present: []}

  - name: Option Data of no words
    covers: IPEP-OPTION-DATA
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 642500ff 0101  1e00"
    response: {present: [Capabilities, OptionData], capabilities: [SN1, SN2, Com], id: 5}

  - name: Option Data of 2 octets
    covers: IPEP-TYPES
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 6415 0110 0101"
    status: bad-options
    response: {present: []}

  - name: Option Data of 6 octets
    covers: IPEP-TYPES
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 643500000000"
    status: bad-options
    response: {present: []}

  - name: every option in Option Data
    covers: IPEP-OPTION-DATA
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64251400 0101  020405b4 1602 01 1702 1507 0002 0001 c0 1418 6431cc471100 644a1f90c0000207 64280701 fe216162"
    response:
      present: [Capabilities, RB, Corruption, Session, Target, OptionData]
      capabilities: [SN1, SN2, Com]
      id: 5
      snacks: 1
      hole-offset: 2
      hole-size: 1
      vector-length: 1
      service-tag: 0xcc
      session: 0x4711
      option-data: 40
      target-port: 8080
      target-address: 192.0.2.7
      vendors: 1
      others: 1
      vendor: 7
      other-space: 0x00fe
      other-type: 1

  - name: the first in the header comes before the first in Option Data
    covers: OPTIONS-RECORD
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 140c 0811 64280701 64250400  1408 0912 64280901"
    response:
      present: [Capabilities, OptionData]
      capabilities: [SN1, SN2, Com]
      id: 5
      option-data: 8
      vendors: 2
      others: 2
      vendor: 7
      other-space: 8
      other-type: 1

  - name: EOL in the header does not end Option Data
    covers: IPEP-OPTION-DATA
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250100 00ff  1602"
    response: {present: [Capabilities, RB, OptionData], capabilities: [SN1, SN2, Com], id: 5, option-data: 2}

  - name: EOL ends Option Data
    covers: TCP-OPTION-PADDING
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250300 0101  1602 00 1702 ff"
    response: {present: [Capabilities, RB, OptionData], capabilities: [SN1, SN2, Com], id: 5, option-data: 6}

  - name: options after Option Data are user data
    covers: IPEP-OPTION-DATA
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250100 0101  1602 1702"
    response: {present: [Capabilities, RB, OptionData], capabilities: [SN1, SN2, Com], id: 5, option-data: 2}

  - name: an option that runs out of Option Data
    covers: TCP-OPTION-LENGTH
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250100 0101  1e03 00"
    status: bad-options
    response: {present: []}

  - name: an option of length 0 in Option Data, with room for 256 octets
    covers: TCP-OPTION-LENGTH
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64258100 0101  1e00 01010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101"
    status: bad-options
    response: {present: []}

  - name: an option of length 1 in Option Data, with room for 257 octets
    covers: TCP-OPTION-LENGTH
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64258100 0101  1e01 01010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101"
    status: bad-options
    response: {present: []}

  - name: an option in Option Data without its length
    covers: TCP-OPTION-LENGTH
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250100 0101  01 16 02"
    status: bad-options
    response: {present: []}

  - name: Capabilities of 4 octets in Option Data
    covers: IPEP-EXTENDED
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250200 0101  14040110"
    status: bad-options
    response: {present: []}

  - name: a capability after Option Data
    covers: IPEP-OPTION-DATA-LAST
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1408 64250000 0110"
    status: bad-options
    response: {present: []}

  - name: an option after Option Data
    covers: IPEP-OPTION-DATA-LAST
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250000 1e02"
    status: bad-options
    response: {present: []}

  - name: an option after Option Data and NOPs
    covers: IPEP-OPTION-DATA-LAST
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 1406 64250000 01010101 1602"
    status: bad-options
    response: {present: []}

  - name: two sessions
    covers: IPEP-REPEAT
    request: "9c40 0050 00000001 00000000 a002 ffff 0000 0000  14047005 140e 6431cc471100 6431cc471100 0101"
    status: bad-options
    response: {present: []}

  - name: two targets
    covers: IPEP-REPEAT
    request: "9c40 0050 00000001 00000000 b002 ffff 0000 0000  14047005 140a 644a1f90c0000207 140a 644a1f90c0000207"
    status: bad-options
    response: {present: []}

  - name: a session in each list
    covers: IPEP-REPEAT
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 140c 6431cc471100 64250400  1408 6431cc471100"
    status: bad-options
    response: {present: []}

  - name: Option Data in Option Data
    covers: IPEP-REPEAT
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250300 0101  1406 64250000"
    status: bad-options
    response: {present: []}

  - name: the longest SNACK, twice, in the most Option Data
    covers: OPTIONS-RECORD
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 6425ff00 0101  15ff 0001 0002 ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff 15ff 0003 0004 ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
    response:
      present: [Capabilities, OptionData]
      capabilities: [SN1, SN2, Com]
      id: 5
      snacks: 2
      hole-offset: 1
      hole-size: 2
      vector-length: 249
      option-data: 510

  - name: 254 other capabilities
    covers: OPTIONS-RECORD
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 140a 01130113 6425fe00 0101  14fe 021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210 14fe 021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210"
    response:
      present: [Capabilities, OptionData]
      capabilities: [SN1, SN2, Com]
      id: 5
      option-data: 508
      others: 254
      other-space: 1
      other-type: 3

  - name: 255 other capabilities
    covers: OPTIONS-RECORD
    request: "9c40 0050 00000001 00000000 9002 ffff 0000 0000  14047005 140c 011301130113 6425fe00  14fe 021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210 14fe 021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210"
    response:
      present: [Capabilities, OptionData]
      capabilities: [SN1, SN2, Com]
      id: 5
      option-data: 508
      others: 255
      other-space: 1
      other-type: 3

  - name: 256 other capabilities
    covers: OPTIONS-RECORD
    request: "9c40 0050 00000001 00000000 a002 ffff 0000 0000  14047005 140e 0113011301130113 6425fe00 0101  14fe 021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210 14fe 021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210021002100210"
    response:
      present: [Capabilities, OptionData]
      capabilities: [SN1, SN2, Com]
      id: 5
      option-data: 508
      others: 255
      other-space: 1
      other-type: 3

  - name: empty
    covers: TCP-MALFORMED
    request: ""
    status: malformed-transport

  - name: nineteen octets
    covers: TCP-MALFORMED
    request: "9c40 0050 00000001 00000000 5002 ffff 0000 00"
    status: malformed-transport

  - name: Data Offset of 4
    covers: TCP-MALFORMED
    request: "9c40 0050 00000001 00000000 4002 ffff 0000 0000"
    status: malformed-transport

  - name: a header one octet past the request
    covers: TCP-MALFORMED
    request: "9c40 0050 00000001 00000000 6002 ffff 0000 0000  010101"
    status: malformed-transport

  - name: a Data Offset of 4, with room for twenty words
    covers: TCP-MALFORMED
    request: "9c40 0050 00000001 00000000 4002 ffff 0000 0000  010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101010101"
    status: malformed-transport

  - name: malformed-transport comes before bad-options
    covers: BLOCK-PRECEDENCE
    request: "9c40 0050 00000001 00000000 7002 ffff 0000 0000  1e00 0101"
    status: malformed-transport

  - name: bad-options in the header comes before truncated
    covers: IPEP-OPTION-DATA-LAST
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250f00 1e02  0101"
    status: bad-options
    response: {present: []}

  - name: truncated comes before bad-options in Option Data
    covers: BLOCK-PRECEDENCE
    request: "9c40 0050 00000001 00000000 8002 ffff 0000 0000  14047005 1406 64250200 0101  1e0000"
    status: truncated

  - name: operation 1
    covers: BLOCK-OPERATION
    op: 1
    request: "9c40 0050 00000001 00000000 5002 ffff 0000 0000"
    status: bad-operation

  - name: bad-operation comes before malformed-transport
    covers: BLOCK-PRECEDENCE
    flags: 1
    request: "00"
    status: bad-operation
