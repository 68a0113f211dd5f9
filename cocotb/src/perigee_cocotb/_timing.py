"""Chooses the timing of a core's status ports, whose names and widths do not say whether each is a pulse or a level."""

from collections.abc import Iterable, Iterator

from ._answer import Answer
from ._collector import Collector
from ._constants import MAX_PACKET
from ._coremap import ResultSide, Timing
from ._errors import Failure
from ._rig import Rig
from ._vector import Vector

TRIAL_VECTORS = 200
# A wrong timing loses or adds a result, or misses a whole status. A core's own faults are rarer than that, and must
# not send the search on to a timing that hides them.
_CONVINCING = 0.95
_QUIET = 256  # clocks in which nothing moves, after which the core has given all that it will


class _Listener:
    """Hears the trial under one timing."""

    def __init__(self, collector: Collector) -> None:
        self.right = 0
        self._collector = collector
        self._answers: list[Answer] = []
        self._broken = False  # a rule was broken under this timing, and the rest of the episode is not heard

    def clock(self, ended: bool, ready: bool, expected: int) -> bool:
        """Return whether a beat moved. A core that never stops answering does not keep the trial going."""
        if self._broken or len(self._answers) > expected or self._collector.gathered > 2 * MAX_PACKET:
            return False
        try:
            heard = self._collector.clock(ended, ready)
        except Failure:
            self._broken = True
            return False
        if heard.answer:
            self._answers.append(heard.answer)
        return heard.moved

    def score(self, episode: list[Vector]) -> None:
        pairs = zip(self._answers, episode, strict=False)
        self.right += sum(answer.status_for(vector.request) == vector.response.status for answer, vector in pairs)
        self.right -= max(0, len(self._answers) - len(episode))
        self._answers, self._broken = [], False
        self._collector.reset()


async def best_timing(rig: Rig, side: ResultSide, vectors: Iterable[Vector], timeout: int) -> Timing:
    """Send the vectors with no stalls. Return the first timing that makes sense of their statuses, or else the best."""
    listeners = {timing: _Listener(rig.collector(side, timing)) for timing in side.timings}
    sent = 0
    for episode in _episodes(vectors, rig.core.has_contexts):
        sent += len(episode)
        try:
            await _play(rig, episode, list(listeners.values()), timeout, _QUIET + (side.latency or 0))
        except Failure:
            break  # the core fails under every timing, and the run that follows says how
        finally:
            for listener in listeners.values():
                listener.score(episode)
        if rig.core.no_reset:
            break
    convincing = (timing for timing in side.timings if listeners[timing].right >= _CONVINCING * sent)
    return next(convincing, max(side.timings, key=lambda timing: listeners[timing].right))


def _episodes(vectors: Iterable[Vector], has_contexts: bool) -> Iterator[list[Vector]]:
    """Split the vectors at the resets that their answers count on."""
    episode: list[Vector] = []
    for vector in vectors:
        if vector.reset and has_contexts and episode:
            yield episode
            episode = []
        episode.append(vector)
    yield episode


async def _play(rig: Rig, episode: list[Vector], listeners: list[_Listener], timeout: int, quiet: int) -> None:
    await rig.reset()
    rig.accept(True)
    for vector in episode:
        rig.sender.send(vector.request)
    unsent, still = len(episode), 0
    while still < (timeout if unsent else quiet):
        await rig.edge
        offer = rig.sender.sample(busy=still < _QUIET)
        answered = [listener.clock(offer.last_beat, True, len(episode)) for listener in listeners]
        unsent -= offer.finished
        still = 0 if offer.taken or any(answered) else still + 1
        rig.sender.pace(idle=False)
    if unsent:
        raise Failure("hang", "the core stopped taking requests")
