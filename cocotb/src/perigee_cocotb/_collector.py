"""Gathers answers from the ports under a map's `result`, as hdl/adapter/pg_adapter_result.sv does."""

from collections import deque
from typing import NamedTuple

from ._answer import Answer
from ._coremap import CoreMap, ResultSide, Timing
from ._errors import Failure
from ._monitor import known
from ._wiring import Wiring

_CHECKSUM_BITS = 16


class _Beat(NamedTuple):
    octets: list[str]  # the kept ones, the first first
    last: bool


class Heard(NamedTuple):
    """What the result's ports did at one edge."""

    offered: bool = False
    moved: bool = False
    answer: Answer | None = None


class Collector:
    """Watches the result's ports under one timing of its statuses, and checks their handshake."""

    def __init__(self, wiring: Wiring, core: CoreMap, side: ResultSide, timing: Timing) -> None:
        self._core, self._side, self._timing = core, side, timing
        timed_checksum = core.gives_checksum and side.latency is not None
        in_two_clocks = timed_checksum and side.value is not None and wiring.width(side.value) == 8
        whole_checksum = side.value and core.gives_checksum and not in_two_clocks
        source = side.value or side.data
        self._octets = wiring.optional_output(source, _CHECKSUM_BITS if whole_checksum else None)
        lanes = wiring.lanes(source) if source else 0
        self._valid = wiring.optional_output(side.valid, 1)
        self._keep = wiring.optional_output(side.keep, lanes)
        self._last = wiring.optional_output(side.last, 1)
        self._statuses = [(wiring.output(port, 1), status) for port, status in side.statuses]
        self._in_two_clocks = in_two_clocks
        self._in_runs = bool(side.data and lanes == 1 and side.valid and not side.last)  # a run of valid is an answer
        self.needs_lone_gap = in_two_clocks  # or two answers would overlap
        self.reset()

    def reset(self) -> None:
        self.gathered = 0  # octets of the answer that has started; an empty beat counts as one
        self._answer: list[str] = []
        history = (self._side.latency or 0) + 2
        self._ended_ago = deque([False] * history, maxlen=history)  # the latest edge first
        self._stalled: tuple[_Beat, int | None] | None = None  # and its status
        self._was_raised = True  # what was high through the reset has not risen
        self._earlier = 0  # a status that rose before this answer's end

    def clock(self, ended: bool, ready: bool) -> Heard:
        """Look at one edge. `ended` says that the core took a request's last beat at it."""
        self._ended_ago.appendleft(ended)
        beat = self._read_beat()
        code = self._read_status() if beat or self._timing is not Timing.WITH_VALID else None
        self._check_handshake(beat, code, ready)
        raised, in_answer = code is not None, self.gathered > 0
        rose = raised and not self._was_raised
        self._was_raised = raised

        stands = rose if self._timing is Timing.ALONE_LEVEL else raised
        alone = self._timing.may_stand_alone and stands and not beat and not in_answer
        taken = beat is not None and ready
        with_beat = self._timing.counts_with_valid and taken and raised
        if beat and taken:
            self._answer += beat.octets
            self.gathered += max(1, len(beat.octets))

        ends_with_beat = beat is not None and taken and beat.last and not self._in_runs
        if self._in_runs and in_answer and not beat:
            return Heard(moved=True, answer=self._finish(self._earlier))
        if alone or ends_with_beat:
            complaint = code if code is not None and (alone or with_beat) else self._earlier
            return Heard(offered=taken, moved=True, answer=self._finish(complaint))
        if code is not None and self._outlasts_its_clock(rose, in_answer, with_beat):
            self._earlier = code
        return Heard(offered=beat is not None, moved=taken)

    def _outlasts_its_clock(self, rose: bool, in_answer: bool, with_beat: bool) -> bool:
        """Whether a status that is high counts for an answer that ends later."""
        counts_early = self._timing is Timing.BEFORE_VALID or (self._timing.may_stand_alone and in_answer)
        return (rose and counts_early) or (self._in_runs and with_beat)

    def _finish(self, complaint: int) -> Answer:
        answer = Answer(self._core, self._side, self._answer, complaint)
        self._answer, self.gathered, self._earlier = [], 0, 0
        return answer

    def _read_beat(self) -> _Beat | None:
        latency = self._side.latency
        if latency is None:
            if not (self._valid and self._valid.is_high()):
                return None
            return _Beat(self._read_octets(), self._last.is_high() if self._last else True)
        second = self._in_two_clocks and self._ended_ago[latency + 1]
        if not (self._ended_ago[latency] or second):
            return None
        return _Beat(self._read_octets(), second or not self._in_two_clocks)

    def _read_octets(self) -> list[str]:
        bits = self._octets.read() if self._octets else ""
        octets = [bits[at : at + 8] for at in range(0, len(bits), 8)]
        if self._side.data:
            octets.reverse()  # a stream's first octet is in its lowest lane
        if not self._keep:
            return octets
        lanes = self._keep.read()
        keep = known(self._keep.name, lanes)
        if keep & (keep + 1):
            raise Failure("keep", f"{self._keep.name} is {lanes}: the kept lanes are not the lowest")
        return octets[: keep.bit_length()]

    def _read_status(self) -> int | None:
        return next((status for port, status in self._statuses if port.is_high()), None)

    def _check_handshake(self, beat: _Beat | None, code: int | None, ready: bool) -> None:
        side = self._side
        owns_status = beat is not None and beat.last and self._timing is Timing.WITH_VALID
        shown = (beat, code if owns_status else None) if beat else None
        if self._stalled and not beat:
            raise Failure("valid-dropped", f"{side.valid} fell before {side.ready} took the beat")
        if self._stalled and shown != self._stalled:
            raise Failure("unstable", f"the result changed while it waited for {side.ready}")
        self._stalled = None if ready else shown
