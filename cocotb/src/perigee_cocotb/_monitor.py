"""Gathers responses, and checks the stream rules.

cocotbext-axi's sink would not do: it checks no rule, and refuses an X in an unkept lane, which the contract allows.
Values come as strings of bits, the most significant first, so that an X survives.
"""

from typing import NamedTuple

from ._errors import Failure
from ._vector import Response


class Beat(NamedTuple):
    """What counts of a valid beat."""

    data: bytes
    last: bool
    status: int


_WEAK = str.maketrans("HL", "10")


def strong(bits: str) -> str:
    """VHDL's weak H and L count as 1 and 0."""
    return bits.translate(_WEAK)


def known(port: str, bits: str) -> int:
    if bits.strip("01"):
        raise Failure("unknown", f"{port} is {bits}")
    return int(bits or "0", 2)


def read_beat(tdata: str, tkeep: str, tlast: str, tuser: str) -> Beat:
    keep, last = known("m_axis_tkeep", tkeep), known("m_axis_tlast", tlast) == 1
    count = keep.bit_length()
    if keep & (keep + 1):
        raise Failure("keep", f"m_axis_tkeep is {tkeep}: the kept lanes are not the lowest")
    if count < len(tkeep) and not last:
        raise Failure("keep", f"m_axis_tkeep is {tkeep} on a beat that is not the last")
    data = known(f"m_axis_tdata[{8 * count - 1}:0]", tdata[len(tdata) - 8 * count :])
    return Beat(data.to_bytes(count, "little"), last, known("m_axis_tuser", tuser) if last else 0)


class Monitor:
    """The response side of a core, from one reset to the next."""

    def __init__(self) -> None:
        self.data = bytearray()
        self._stalled: Beat | None = None

    def clock(self, beat: Beat | None, ready: bool) -> Response | None:
        """Take one clock's beat, if it is valid, and return the response that it ends."""
        if self._stalled and not beat:
            raise Failure("valid-dropped", "m_axis_tvalid fell before its beat was taken")
        if self._stalled and beat and beat != self._stalled:
            raise Failure("unstable", f"a stalled beat changed from {_show(self._stalled)} to {_show(beat)}")
        self._stalled = None if ready else beat
        if not beat or not ready:
            return None
        if self.data and not beat.data:
            raise Failure("keep", "an empty beat ends a packet that has data")
        self.data += beat.data
        if not beat.last:
            return None
        response = Response(bytes(self.data), beat.status)
        self.data.clear()
        return response


def _show(beat: Beat) -> str:
    return f"[{beat.data.hex()}]" + (f" with tlast and status {beat.status}" if beat.last else "")
