"""Everything that touches a core's ports."""

from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple

from cocotb.triggers import FallingEdge, RisingEdge, Timer

from ._collector import Collector
from ._coremap import CoreMap, ResultSide, Timing
from ._driver import Driver
from ._errors import PerigeeError
from ._monitor import read_beat
from ._ports import Sender
from ._scoreboard import Scoreboard
from ._wiring import Wiring

# Idle clocks in the place of a reset, which flush the unknown values out of a pipeline.
_FLUSH = 32


class Activity(NamedTuple):
    """What happened at one edge."""

    moved: bool  # some beat was taken
    refused: bool  # the bench held up a beat of the core's


class _ContractOutputs:
    """The outputs of a response side that keeps the block contract."""

    def __init__(self, wiring: Wiring, core: CoreMap) -> None:
        tdata = core.port("m_axis_tdata")
        sizes = {"m_axis_tdata": None, "m_axis_tkeep": wiring.lanes(tdata), "m_axis_tlast": 1, "m_axis_tuser": 8}
        self._beat = [wiring.output(core.port(name), bits) for name, bits in sizes.items()]
        self._valid = wiring.output(core.port("m_axis_tvalid"), 1)

    def sample(self, board: Scoreboard, ready: bool) -> Activity:
        beat = read_beat(*(port.read() for port in self._beat)) if self._valid.is_high() else None
        board.response_beat(beat, ready)
        return Activity(moved=beat is not None and ready, refused=beat is not None and not ready)


class Rig:
    """A core's clock, reset, ties and two sides. `sender` makes something else than a `Driver` send the requests."""

    def __init__(self, dut: Any, core: CoreMap, random: Random, sender: Callable[[Any], Sender] | None = None) -> None:
        self.core = core
        self._wiring = wiring = Wiring(dut)
        clock = None if core.no_clock else wiring.clock(core.port("clk"))
        self.edge = _edge(clock, falling=core.port("clk").inverted)
        self._reset = None if core.no_reset else wiring.input(core.port("rst"), 1)

        self._outputs: _ContractOutputs | Collector
        if core.result:
            self._outputs = self.collector(core.result, core.result.timings[0])
        else:
            self._outputs = _ContractOutputs(wiring, core)
        self._ready = wiring.optional_input(core.result.ready if core.result else core.port("m_axis_tready"), 1)
        self.is_ready = False
        self.sender = sender(clock) if sender else Driver(wiring, core.request_side(), random)
        self._ties = [(wiring.input(port), value) for port, value in core.ties]
        for port, value in self._ties:
            if value >> port.bits:
                raise PerigeeError(f"the tie {value} does not fit {port.name}, which has {port.bits} bits")
        if isinstance(self.sender, Driver) and isinstance(self._outputs, Collector):
            self.sender.lone_gap = int(self._outputs.needs_lone_gap)

    def widths(self) -> list[str]:
        """Return the flags that tell `perigee` the sizes of the ports that limit the requests."""
        request, result = self.core.request, self.core.result
        ports = {
            "width": request.data if request else None,
            "length-width": request.length if request else None,
            "value-width": result.value if result else None,
        }
        return [f"--{flag}={self._wiring.width(port)}" for flag, port in ports.items() if port]

    def collector(self, side: ResultSide, timing: Timing) -> Collector:
        return Collector(self._wiring, self.core, side, timing)

    def use(self, collector: Collector) -> None:
        self._outputs = collector

    async def connect(self) -> None:
        """Drive every input, and let pass the first edge, which may come before they have settled."""
        self._wiring.forget()
        for port, value in self._ties:
            port.put(value)
        self.sender.stop()
        self.accept(False)
        await self.edge

    async def reset(self) -> None:
        self.sender.stop()
        self.accept(False)
        if self._reset:
            self._reset.put(not self.core.active_low)
            await self.edge
            self._reset.put(self.core.active_low)
        else:
            for _ in range(_FLUSH):
                await self.edge
        for _ in range(self.core.recovery):
            await self.edge
        if isinstance(self._outputs, Collector):
            self._outputs.reset()
        self.sender.start()

    def accept(self, ready: bool) -> None:
        """Be ready for a response on the next clock, or not. A core with no such port cannot be refused."""
        self.is_ready = ready or not self._ready
        if self._ready:
            self._ready.put(ready)

    def sample(self, board: Scoreboard) -> Activity:
        """Tell the scoreboard what both sides did at this edge."""
        offer = self.sender.sample(busy=board.owed > 1)
        if offer.offered:
            board.request_beat(ends=offer.finished)
        if isinstance(self._outputs, _ContractOutputs):
            moved, refused = self._outputs.sample(board, self.is_ready)
            return Activity(moved or offer.taken, refused)
        heard = self._outputs.clock(offer.last_beat, self.is_ready)
        if heard.answer:
            board.answer(heard.answer.response_to)
        elif heard.moved:
            board.part_of_answer(self._outputs.gathered)
        return Activity(heard.moved or offer.taken, refused=heard.offered and not self.is_ready)


def _edge(clock: Any, falling: bool) -> Timer | RisingEdge | FallingEdge:
    if clock is None:
        return Timer(1, "step")
    return FallingEdge(clock) if falling else RisingEdge(clock)
