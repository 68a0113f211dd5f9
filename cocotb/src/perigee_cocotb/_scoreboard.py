from collections import deque

from . import _describe as describe
from ._constants import MAX_PACKET
from ._errors import Failure
from ._monitor import Beat, Monitor
from ._vector import Vector


class Scoreboard:
    """Pairs responses with the vectors that were sent, from one reset to the next."""

    def __init__(self, block: str = "") -> None:
        self._block = block
        self.waiting: deque[tuple[int, Vector]] = deque()
        self.in_request = False
        self.scoring = True
        self._owed = 0
        self._answered: tuple[int, Vector] | None = None
        self._monitor = Monitor()

    def request_beat(self, ends: bool) -> None:
        """Note a beat on offer. A combinational core may answer one that it has not yet taken."""
        self._owed += not self.in_request
        self.in_request = not ends

    def response_beat(self, beat: Beat | None, ready: bool) -> None:
        if beat and not self._owed:
            raise Failure("unsolicited", "m_axis_tvalid is high with no response owed")
        actual = self._monitor.clock(beat, ready)
        if not beat:
            return
        vector = self.waiting[0][1]
        if len(self._monitor.data) > MAX_PACKET + 8 * len(vector.request.data):
            raise Failure("endless", f"the response has {len(self._monitor.data)} octets and no tlast")
        if actual:
            if self.scoring and not vector.response.matches(actual):
                raise Failure("mismatch", describe.difference(self._block, vector, actual))
            self._answered = self.waiting.popleft()
            self._owed -= 1

    def explain(self, failure: Failure, when: str) -> Failure:
        """Add the vector that a failure belongs to."""
        if self.waiting and (self._owed or failure.kind == "hang"):
            relation, (number, vector) = "", self.waiting[0]
        elif self._answered:
            relation, (number, vector) = "after ", self._answered
        else:
            return Failure(failure.kind, f"after reset, {when}\n  {failure.message}")
        place = relation + ("" if self.scoring else "a repeat of ") + describe.place(number, vector)
        return Failure(failure.kind, f"{place}, {when}\n  {failure.message}\n{describe.request(vector.request)}")
