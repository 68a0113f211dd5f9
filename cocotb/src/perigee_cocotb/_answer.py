"""Turns what a mapped core gave into the block's response, as hdl/adapter/pg_adapter_response.sv does.

A core that gives one checksum of an IP packet gets the rest of its response from the request. No checksum is
worked out here.
"""

from dataclasses import dataclass

from ._constants import FIRST_ERROR, Op, Status
from ._coremap import CoreMap, ResultSide
from ._monitor import known
from ._vector import Request, Response

# Offsets and sizes in an IP packet (RFC 791, 8200, 9293 and 768).
_V4_PROTOCOL, _V4_CHECKSUM = 9, 10
_V6_NEXT_HEADER, _V6_OCTETS = 6, 40
_TCP_CHECKSUM, _UDP_CHECKSUM = 16, 6
_UDP = 17

_CHECKSUM_OCTETS = 2
_ALL_ONES = 0xFFFF


@dataclass(frozen=True)
class Answer:
    """What a core gave for one request. Its octets stay strings of bits, since those that do not count may be X."""

    core: CoreMap
    side: ResultSide
    octets: list[str]
    complaint: int  # the status of a port that was high, or zero

    def status_for(self, request: Request) -> int:
        # A core that also verifies has a right to complain of the checksum that it is to fill in.
        fills = self._is_ip() and request.op != Op.VERIFY
        excused = fills and self.complaint in (Status.BAD_IP_CHECKSUM, Status.BAD_CHECKSUM)
        return self.side.success if excused or not self.complaint else self.complaint

    def response_to(self, request: Request) -> Response:
        side, status = self.side, self.status_for(request)
        if status >= FIRST_ERROR or (self._is_ip() and request.op == Op.VERIFY):
            return Response(b"", status)
        counted = self.octets[side.prefix if side.at is None else side.at :]
        is_one_number = side.value is not None or side.at is not None
        if not (is_one_number and self.core.gives_checksum):
            data = self._known(counted)
            return Response(data[::-1] if side.little_endian else data, status)
        if len(counted) < _CHECKSUM_OCTETS:
            return Response(b"", status)
        number = int.from_bytes(self._known(counted[:_CHECKSUM_OCTETS]), "little" if side.little_endian else "big")
        return Response(self._around(number, request), status)

    def _is_ip(self) -> bool:
        return self.core.block == "ip-checksum"

    def _known(self, octets: list[str]) -> bytes:
        name = str(self.side.value or self.side.data)
        if self.side.value:
            return known(name, "".join(octets)).to_bytes(len(octets), "big")
        return bytes(known(f"an octet of {name}", octet) for octet in octets)

    def _around(self, number: int, request: Request) -> bytes:
        """Return the response that has the core's number for its checksum."""
        packet = request.data
        at, is_udp = _transport_checksum(packet) if self.side.is_transport else (_V4_CHECKSUM, False)
        if self.side.is_sum and number in (0, _ALL_ONES):
            # A sum of zero has two forms. Either becomes the one checksum that is right for a zero sum.
            all_zero = request.argument == 0 and not any(packet)
            number = _ALL_ONES if all_zero or is_udp else 0
        elif self.side.is_sum:
            number ^= _ALL_ONES
        checksum = number.to_bytes(_CHECKSUM_OCTETS, "big")
        return packet[:at] + checksum + packet[at + _CHECKSUM_OCTETS :] if self._is_ip() else checksum


def _transport_checksum(packet: bytes) -> tuple[int, bool]:
    """Return the offset of TCP's or UDP's checksum, and whether it is UDP's."""
    header = packet[:_V6_OCTETS].ljust(_V6_OCTETS, b"\0")
    version, words = divmod(header[0], 16)
    protocol, start = (header[_V6_NEXT_HEADER], _V6_OCTETS) if version == 6 else (header[_V4_PROTOCOL], 4 * words)
    is_udp = protocol == _UDP
    return start + (_UDP_CHECKSUM if is_udp else _TCP_CHECKSUM), is_udp
