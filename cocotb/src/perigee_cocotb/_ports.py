import logging
from random import Random
from typing import Any, NamedTuple

from cocotb.triggers import FallingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSource

from ._errors import PerigeeError
from ._monitor import known, strong
from ._vector import Request


class Offer(NamedTuple):
    """What the request side did at one edge."""

    offered: bool = False
    taken: bool = False
    last_beat: bool = False  # the core took a request's last beat
    finished: bool = False  # it now has all of that request, with any header


def port(dut: Any, name: str, bits: int | None) -> Any:
    handle = getattr(dut, name, None)
    if handle is None:
        raise PerigeeError(f"{dut._name} has no port {name}")
    if bits is not None and len(handle) != bits:
        raise PerigeeError(f"{dut._name}.{name} has {len(handle)} bits, and must have {bits}")
    return handle


def stream(dut: Any, prefix: str, user_bits: int) -> Any:
    """Return a bus with every signal of the contract, where cocotbext-axi would do without most."""
    width = len(port(dut, f"{prefix}_tdata", None))
    if width % 8:
        raise PerigeeError(f"{dut._name}.{prefix}_tdata has {width} bits, which is not whole octets")
    for name, bits in ("tvalid", 1), ("tready", 1), ("tlast", 1), ("tkeep", width // 8), ("tuser", user_bits):
        port(dut, f"{prefix}_{name}", bits)
    return AxiStreamBus.from_prefix(dut, prefix, case_insensitive=False)


class Sender:
    """Sends requests to a core that has no map, with garbage wherever the contract allows it."""

    def __init__(self, dut: Any, prefix: str, clock: Any, random: Random) -> None:
        self.bus = stream(dut, prefix, 32)
        # The source would log every frame, and warn of each that a reset cuts short.
        logging.getLogger(f"cocotb.{dut._name}.{prefix}").setLevel(logging.ERROR)
        self.source = AxiStreamSource(self.bus, clock)
        self._clock, self._random = clock, random
        self.stop()

    @property
    def backlog(self) -> int:
        return int(self.source.count())

    def start(self) -> None:
        self.source.assert_reset(False)

    def stop(self) -> None:
        """Drop what is unsent, in mid-packet if need be."""
        self.source.assert_reset(True)
        self.source.clear()

    def send(self, request: Request) -> None:
        lanes, length = len(self.bus.tkeep), len(request.data)
        unkept = -length % lanes if length else lanes
        self.source.send_nowait(
            AxiStreamFrame(
                request.data + self._random.randbytes(unkept),
                tkeep=[1] * length + [0] * unkept,
                tuser=[request.tuser] * lanes + [self._random.getrandbits(32)],  # the last value repeats
            )
        )

    def sample(self, busy: bool) -> Offer:
        """Note what the core took at this edge. Only a core with a header handshake makes `busy` matter."""
        bus = self.bus
        ready = known("s_axis_tready", strong(str(bus.tready.value))) == 1
        if bus.tvalid.value != 1:
            return Offer()
        ends = ready and bool(bus.tlast.value)
        return Offer(offered=True, taken=ready, last_beat=ends, finished=ends)

    def pace(self, idle: bool) -> None:
        self.source.pause = idle

    async def scramble(self) -> None:
        """Drive garbage while tvalid is low, half a clock after the source has had its turn."""
        bus = self.bus
        while True:
            if bus.tvalid.value == 1:
                await FallingEdge(bus.tvalid)
            await FallingEdge(self._clock)
            if bus.tvalid.value == 0:
                for signal in bus.tdata, bus.tkeep, bus.tlast, bus.tuser:
                    signal.value = self._random.getrandbits(len(signal))
