from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from random import Random
from typing import Any

import cocotb

from ._constants import CONTEXTS, RANGES
from ._coremap import CoreMap, Port, read_map
from ._errors import Failure, PerigeeError
from ._pacing import Pacing
from ._ports import Sender
from ._predictor import Judge
from ._rig import Rig
from ._scoreboard import Scoreboard
from ._suite import Path, Suite, log, map_path
from ._timing import TRIAL_VECTORS, best_timing
from ._vector import Vector

# Clocks to watch for an extra response: before a reset, and at the end of a run.
_WATCH, _LAST_WATCH = 128, 2048
_RESET_EVERY = 50  # vectors

_STREAM_SIGNALS = "tvalid", "tready", "tlast", "tdata", "tkeep", "tuser"


@dataclass(frozen=True)
class Result:
    """What a run that passed has done."""

    vectors: int
    clocks: int


class Bench:
    """Drives and scores a core that keeps the block contract, or that a map describes. The caller starts the clock.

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
        map: A core map's file. It takes the place of the five arguments that name ports.
        block: The block that the core implements. A mapped core needs it for vectors that are not a `Suite`.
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
        map: Path | None = None,
        block: str | None = None,
    ) -> None:
        self._dut, self._block = dut, block or ""
        self._seed, self._random = seed, Random(seed)
        self._pacing = Pacing(self._random) if stalls else None
        self._timeout = timeout
        self._map = None if map is None else map_path(map)
        self._rigs: dict[str, Rig] = {}  # of a mapped core, by block
        self._judge: Judge | None = None
        self._board = Scoreboard()
        self._clocks = self._still = 0
        if self._map is None:
            core = _renamed(clock, reset, reset_active_low, responses)
            self._rig = Rig(dut, core, self._random, lambda clk: Sender(dut, requests, clk, self._random))
        elif (clock, reset, reset_active_low, requests, responses) != ("clk", "rst", False, "s_axis", "m_axis"):
            raise PerigeeError("the map names the core's ports, so clock, reset and the prefixes cannot be given too")

    async def run(self, vectors: Iterable[Vector]) -> Result:
        """Reset the core, send the vectors, and raise `Failure` at the first thing wrong.

        Vectors are taken a few ahead of the core, so a generator may make them as it goes.
        """
        block = self._block_of(vectors)
        if self._map:
            self._rig = await self._mapped_rig(self._map, block)
        if self._map and isinstance(vectors, Suite):
            vectors = vectors._for_core(self._map, self._rig.widths())
        with ExitStack() as cleanup:
            cleanup.callback(self._rig.sender.stop)
            if isinstance(self._rig.sender, Sender):
                cleanup.callback(cocotb.start_soon(self._rig.sender.scramble()).cancel)
            if self._rig.core.meaning:
                self._judge = _judge_for(self._rig.core, vectors)
                cleanup.callback(self._judge.close)
            try:
                count = await self._play(block, vectors)
            except Failure as failure:
                raise self._board.explain(failure, f"at clock {self._clocks} with seed {self._seed}") from None
        return Result(count, self._clocks)

    def _block_of(self, vectors: Iterable[Vector]) -> str:
        block = vectors.block if isinstance(vectors, Suite) else self._block
        if self._block and block != self._block:
            raise PerigeeError(f"the suite is for {block}, and the bench for {self._block}")
        if self._map and not block:
            raise PerigeeError("these vectors are not a Suite, so name the block, as in Bench(dut, map=..., block=...)")
        return block

    async def _mapped_rig(self, path: str, block: str) -> Rig:
        if block in self._rigs:
            return self._rigs[block]
        rig = Rig(self._dut, read_map(path, block), self._random)
        result = rig.core.result
        if result and len(result.timings) > 1:
            trial = Suite.generate(block, count=TRIAL_VECTORS)._for_core(path, rig.widths())
            await rig.connect()
            timing = await best_timing(rig, result, trial, self._timeout)
            log.info(
                f'the status ports fit "status-timing: {timing.value}" best; say so under result, to skip the trial'
            )
            rig.use(rig.collector(result, timing))
        self._rigs[block] = rig
        return rig

    async def _play(self, block: str, vectors: Iterable[Vector]) -> int:
        self._clocks = count = 0
        await self._rig.connect()
        await self._reset(block)
        previous = None
        for count, vector in enumerate(vectors, 1):
            if previous and self._resets_before(count, vector):
                await self._drain(_WATCH)
                await self._fill(count - 1, previous)
                await self._reset(block)
            self._send(count, vector)
            previous = vector
            while self._rig.sender.backlog > 1:
                await self._clock()
        if count == 0:
            raise PerigeeError("there are no vectors, so nothing was checked")
        await self._drain(_LAST_WATCH)
        return count

    def _resets_before(self, number: int, vector: Vector) -> bool:
        core = self._rig.core
        if vector.reset and core.no_reset and core.has_contexts:
            raise PerigeeError(f"vector {number} needs its contexts closed by a reset, and the core has none")
        # The suites of a block with no contexts seldom ask for a reset, and no answer of theirs depends on one.
        adds_resets = self._map is not None and self._pacing is not None and not core.has_contexts
        return not core.no_reset and (vector.reset or (adds_resets and number % _RESET_EVERY == 0))

    def _send(self, number: int, vector: Vector) -> None:
        self._board.waiting.append((number, vector))
        self._rig.sender.send(vector.request)

    async def _reset(self, block: str) -> None:
        await self._rig.reset()
        if self._judge:
            self._judge.reset()
        self._board, self._still = Scoreboard(block, self._judge), 0
        self._clocks += 1

    async def _fill(self, number: int, vector: Vector) -> None:
        """Put requests and responses in flight, for a reset. A repeat may have another answer, so it is not scored."""
        self._board.scoring = False
        for _ in range(self._random.randint(1, 96)):
            if self._rig.sender.backlog == 0:
                self._send(number, vector)
            await self._clock()

    async def _drain(self, watch: int) -> None:
        while self._board.waiting or self._board.in_request:
            await self._clock()
        for _ in range(watch):
            await self._clock()

    async def _clock(self) -> None:
        rig, board = self._rig, self._board
        await rig.edge
        self._clocks += 1
        moved, refused = rig.sample(board)

        owed = bool(board.waiting)
        if moved or not (owed or board.in_request):
            self._still = 0
        elif not refused:  # a beat that the bench refuses is not the core's delay
            self._still += 1
        if self._still > self._timeout:
            waiting = self._pacing and self._pacing.awaiting_valid
            hint = "; m_axis_tready is waiting for m_axis_tvalid, which must not wait for it" if waiting else ""
            raise Failure("hang", f"no beat has moved for {self._timeout} clocks{hint}")

        may_await_valid = owed and not (rig.core.result and rig.core.result.ready_first)
        idle, ready = self._pacing.next(refused, may_await_valid) if self._pacing else (False, True)
        rig.sender.pace(idle)
        rig.accept(ready)


def _renamed(clock: str, reset: str, reset_active_low: bool, responses: str) -> CoreMap:
    """Return the map that the arguments of a bench stand for."""
    ports = {f"m_axis_{name}": Port(f"{responses}_{name}") for name in _STREAM_SIGNALS}
    return CoreMap(ports=ports | {"clk": Port(clock), "rst": Port(reset)}, active_low=reset_active_low)


def _judge_for(core: CoreMap, vectors: Iterable[Vector]) -> Judge:
    if isinstance(vectors, Suite):
        return Judge(core.block, vectors.contexts, vectors.ranges)
    return Judge(core.block, core.contexts or CONTEXTS, core.ranges or RANGES)
