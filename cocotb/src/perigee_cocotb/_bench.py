from collections.abc import Iterable
from dataclasses import dataclass
from random import Random
from typing import Any

import cocotb
from cocotb.triggers import RisingEdge

from ._errors import Failure, PerigeeError
from ._monitor import known, read_beat
from ._pacing import Pacing
from ._ports import Sender, port, stream
from ._scoreboard import Scoreboard
from ._suite import Suite
from ._vector import Vector

# Clocks to watch for an extra response: before a reset, and at the end of a run.
_WATCH, _LAST_WATCH = 128, 2048


@dataclass(frozen=True)
class Result:
    """What a run that passed has done."""

    vectors: int
    clocks: int


class Bench:
    """Drives and scores a core that keeps the block contract. The caller starts the clock.

    Args:
        dut: The core's handle.
        clock: The clock's name.
        reset: The reset's name.
        reset_active_low: Whether 0 resets the core.
        requests: The prefix of the input stream's ports.
        responses: The prefix of the output stream's ports.
        seed: Seeds the stalls and the garbage.
        stalls: Whether to insert idle beats and back-pressure.
        timeout: The clocks with no beat that make a hang. The default outlasts the clearing of 65,536 contexts.
    """

    def __init__(
        self,
        dut: Any,
        *,
        clock: str = "clk",
        reset: str = "rst",
        reset_active_low: bool = False,
        requests: str = "s_axis",
        responses: str = "m_axis",
        seed: int = 1,
        stalls: bool = True,
        timeout: int = 70_000,
    ) -> None:
        self._edge = RisingEdge(port(dut, clock, 1))
        self._rst, self._asserted = port(dut, reset, 1), not reset_active_low
        self._out = stream(dut, responses, 8)
        self._seed, self._random = seed, Random(seed)
        self._sender = Sender(dut, requests, port(dut, clock, 1), self._random)
        self._pacing = Pacing(self._random) if stalls else None
        self._timeout = timeout
        self._block = ""
        self._board = Scoreboard()
        self._clocks = self._still = 0

    async def run(self, vectors: Iterable[Vector]) -> Result:
        """Reset the core, send the vectors, and raise `Failure` at the first thing wrong.

        Vectors are taken a few ahead of the core, so a generator may make them as it goes.
        """
        self._block = vectors.block if isinstance(vectors, Suite) else ""
        self._clocks = count = 0
        scrambler = cocotb.start_soon(self._sender.scramble())
        try:
            await self._edge  # the first edge may come before any input is driven
            await self._reset()
            previous = None
            for count, vector in enumerate(vectors, 1):
                if vector.reset and previous:
                    await self._drain(_WATCH)
                    await self._interrupt(count - 1, previous)
                self._send(count, vector)
                previous = vector
                while self._sender.source.count() > 1:
                    await self._clock()
            if count == 0:
                raise PerigeeError("there are no vectors, so nothing was checked")
            await self._drain(_LAST_WATCH)
        except Failure as failure:
            raise self._board.explain(failure, f"at clock {self._clocks} with seed {self._seed}") from None
        finally:
            scrambler.cancel()
            self._sender.stop()
        return Result(count, self._clocks)

    def _send(self, number: int, vector: Vector) -> None:
        self._board.waiting.append((number, vector))
        self._sender.send(vector.request)

    async def _reset(self) -> None:
        self._sender.stop()
        self._out.tready.value = 0
        self._rst.value = self._asserted
        await self._edge
        self._rst.value = not self._asserted
        self._board, self._still = Scoreboard(self._block), 0
        self._clocks += 1
        self._sender.start()

    async def _interrupt(self, number: int, vector: Vector) -> None:
        """Reset with requests and responses in flight. A repeat may have another answer, so it is not scored."""
        self._board.scoring = False
        for _ in range(self._random.randint(1, 96)):
            if self._sender.source.empty():
                self._send(number, vector)
            await self._clock()
        await self._reset()

    async def _drain(self, watch: int) -> None:
        while self._board.waiting or self._board.in_request:
            await self._clock()
        for _ in range(watch):
            await self._clock()

    async def _clock(self) -> None:
        await self._edge
        self._clocks += 1
        into, out, board = self._sender.bus, self._out, self._board

        taken = known("s_axis_tready", str(into.tready.value))
        offered = into.tvalid.value == 1
        if offered:
            board.request_beat(ends=bool(taken and into.tlast.value))
        beat, ready = None, bool(out.tready.value)
        if known("m_axis_tvalid", str(out.tvalid.value)):
            beat = read_beat(str(out.tdata.value), str(out.tkeep.value), str(out.tlast.value), str(out.tuser.value))
        board.response_beat(beat, ready)

        owed = bool(board.waiting)
        if (offered and taken) or (beat and ready) or not (owed or board.in_request):
            self._still = 0
        elif ready or not beat:  # a beat that the bench refuses is not the core's delay
            self._still += 1
        if self._still > self._timeout:
            waiting = self._pacing and self._pacing.awaiting_valid
            hint = "; m_axis_tready is waiting for m_axis_tvalid, which must not wait for it" if waiting else ""
            raise Failure("hang", f"no beat has moved for {self._timeout} clocks{hint}")

        idle, next_ready = self._pacing.next(beat is not None and not ready, owed) if self._pacing else (False, True)
        self._sender.source.pause = idle
        if next_ready != ready:
            out.tready.value = next_ready
