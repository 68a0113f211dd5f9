from collections import deque
from collections.abc import Callable
from itertools import islice

from . import _describe as describe
from ._constants import MAX_PACKET
from ._errors import Failure
from ._monitor import Beat, Monitor
from ._predictor import Judge
from ._vector import Request, Response, Vector

# A core's answer, as the response that it would be to a request. Part of that response may come from the request.
Respond = Callable[[Request], Response]


class Scoreboard:
    """Pairs responses with the vectors that were sent, from one reset to the next."""

    def __init__(self, block: str = "", judge: Judge | None = None) -> None:
        self._block, self._judge = block, judge
        self.waiting: deque[tuple[int, Vector]] = deque()
        self.in_request = False
        self.scoring = True
        self.owed = 0  # requests that have been offered, and not answered
        self._answered: tuple[int, Vector] | None = None
        self._monitor = Monitor()

    def request_beat(self, ends: bool) -> None:
        """Note a beat on offer. A combinational core may answer one that it has not yet taken."""
        self.owed += not self.in_request
        self.in_request = not ends

    def response_beat(self, beat: Beat | None, ready: bool) -> None:
        """Take one clock of a response side that keeps the contract."""
        if beat and not self.owed:
            raise Failure("unsolicited", "m_axis_tvalid is high with no response owed")
        actual = self._monitor.clock(beat, ready)
        if actual:
            self.answer(lambda _: actual)
        elif beat:
            self.part_of_answer(len(self._monitor.data))

    def part_of_answer(self, octets: int) -> None:
        """Note that an answer has that many octets, and has not ended."""
        if not self.owed:
            raise Failure("unsolicited", "the core began a result, but no request is waiting for one")
        if octets > MAX_PACKET + 8 * len(self.waiting[0][1].request.data):
            raise Failure("endless", f"the response has {octets} octets and no tlast")

    def answer(self, respond: Respond) -> None:
        """Score a whole answer."""
        if not self.owed:
            what = "its last result again" if self._repeats(respond) else "a result"
            raise Failure("unsolicited", f"the core gave {what}, but no request is waiting for one")
        fault = self._fault(self.waiting[0][1], respond) if self.scoring else None
        if fault:
            raise Failure("mismatch", fault + self._slip(respond))
        self._answered = self.waiting.popleft()
        self.owed -= 1

    def _fault(self, vector: Vector, respond: Respond) -> str | None:
        actual = respond(vector.request)
        if self._judge:
            refusal = self._judge.refusal(vector.request, actual)
            return refusal and describe.refusal(refusal, vector, actual)
        return None if vector.response.matches(actual) else describe.difference(self._block, vector, actual)

    def _slip(self, respond: Respond) -> str:
        """Say so if a wrong answer is right for a neighbour."""
        for number, vector in islice(self.waiting, 1, self.owed):
            if _is_answer_to(vector, respond):
                return f"\n  this is the answer to {describe.place(number, vector)}, so a response may have been lost"
        return "\n  this is the last answer again, so it may have been repeated" if self._repeats(respond) else ""

    def _repeats(self, respond: Respond) -> bool:
        return self._answered is not None and _is_answer_to(self._answered[1], respond)

    def explain(self, failure: Failure, when: str) -> Failure:
        """Add the vector that a failure belongs to."""
        if self.waiting and (self.owed or failure.kind == "hang"):
            relation, (number, vector) = "", self.waiting[0]
        elif self._answered:
            relation, (number, vector) = "after ", self._answered
        else:
            return Failure(failure.kind, f"after reset, {when}\n  {failure.message}")
        place = relation + ("" if self.scoring else "a repeat of ") + describe.place(number, vector)
        lines = [f"{place}, {when}", f"  {failure.message}", describe.request(vector.request)]
        if number > 1 and not self._answered:
            lines.append("  this is the first vector after a reset")
        return Failure(failure.kind, "\n".join(lines))


def _is_answer_to(vector: Vector, respond: Respond) -> bool:
    """A bare status is the answer to too many requests to tell anything."""
    return bool(vector.response.data) and vector.response == respond(vector.request)
