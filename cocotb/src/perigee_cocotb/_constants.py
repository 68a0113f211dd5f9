# Code generated from the Go model by "go generate ./...". DO NOT EDIT.

from enum import IntEnum
from typing import Final


class Status(IntEnum):
    """Statuses: m_axis_tuser on a response's last beat."""

    OK = 0x00
    DAMAGED = 0x01
    FRAGMENT = 0x02
    EXTENSION_HEADER = 0x03
    OTHER_PROTOCOL = 0x04
    NO_CHECKSUM = 0x05
    UNCOMPRESSED = 0x06
    SYN = 0x07
    NO_ACK = 0x08
    RESERVED_BITS = 0x09
    URGENT_POINTER = 0x0A
    ECN = 0x0B
    BAD_OPTIONS = 0x0C
    AUTHENTICATED = 0x0D
    NOTHING_RECEIVED = 0x0E
    BAD_OPERATION = 0x80
    BAD_REQUEST = 0x81
    TOO_LONG = 0x82
    BAD_SLOT = 0x83
    NO_CONTEXT = 0x84
    WRONG_CONTEXT = 0x85
    MALFORMED_IP = 0x86
    MALFORMED_TRANSPORT = 0x87
    BAD_IP_CHECKSUM = 0x88
    BAD_CHECKSUM = 0x89
    TRUNCATED = 0x8A
    OVERFLOW = 0x8B
    TABLE_FULL = 0x8C
    OUT_OF_WINDOW = 0x8D
    BAD_VERSION = 0x8E
    BAD_TYPE = 0x8F
    BAD_OFFSET = 0x90
    ZERO_CHECKPOINT = 0x91
    ZERO_REPORT = 0x92
    BAD_BOUNDS = 0x93
    NO_CLAIMS = 0x94
    CLAIM_ORDER = 0x95
    EMPTY_CLAIM = 0x96
    CLAIM_BOUNDS = 0x97
    BAD_HEADER = 0x98
    BAD_GUARANTEED_HEADER = 0x99
    EXPIRED = 0x9A


class Op:
    """Operations: s_axis_tuser[31:24] on a request's first beat."""

    SUM: Final = 0x00
    VERIFY: Final = 0x00
    FILL: Final = 0x01
    ENCODE: Final = 0x00
    DECODE: Final = 0x00
    SEGMENT: Final = 0x00
    OPEN: Final = 0x01
    CLOSE: Final = 0x02
    REPORT: Final = 0x03
    PACKET: Final = 0x00
    PARSE: Final = 0x00
    BUILD: Final = 0x00
    FRAME: Final = 0x00
    CHECK: Final = 0x00
    FORWARD: Final = 0x01
    CRC: Final = 0x00


class Flag:
    """Flags: masks of s_axis_tuser[23:16]."""

    MITRE: Final = 0x01
    LONG: Final = 0x01
    STATELESS: Final = 0x02
    RESUME: Final = 0x08
    STRICT: Final = 0x04


FIRST_ERROR: Final = 0x80
MAX_PACKET: Final = 65535
CONTEXTS: Final = 256
RANGES: Final = 16

# The fields of each block's responses, by operation: where each ends, and its title.
RESPONSE_FIELDS: Final[dict[tuple[str, int], list[tuple[int, str]]]] = {
    ("checksum", Op.SUM): [
        (2, "checksum"),
    ],
    ("snack", Op.SEGMENT): [
        (4, "ACK number"),
    ],
    ("snack", Op.REPORT): [
        (4, "ACK number"),
    ],
    ("ltp-report", Op.SEGMENT): [
        (8, "received prefix"),
    ],
    ("ltp-report", Op.REPORT): [
        (8, "upper bound word"),
    ],
    ("scps-options", Op.PARSE): [
        (1, "presence"),
        (2, "Capabilities bits"),
        (3, "connection ID"),
        (4, "number of SNACKs"),
        (6, "first SNACK's offset"),
        (8, "first SNACK's size"),
        (9, "first SNACK's bit-vector length"),
        (10, "Service Tag"),
        (12, "Session ID"),
        (14, "Option Data length"),
        (16, "target port"),
        (20, "target address"),
        (21, "number of Vendor IDs"),
        (22, "number of other capabilities"),
        (24, "first Vendor ID"),
        (26, "first other capability's space"),
        (28, "first other capability's type"),
        (32, "padding"),
    ],
    ("crc16", Op.CRC): [
        (2, "CRC"),
    ],
}
