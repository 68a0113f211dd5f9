import re
import weakref

from ._constants import CONTEXTS, MAX_PACKET, RANGES
from ._errors import PerigeeError
from ._program import Program
from ._vector import Request, Response

# The versions of the protocol of `perigee predict`.
_PREDICT, _JUDGE = 1, 2


class _Session:
    """A `perigee predict` subprocess, which answers each line with one."""

    def __init__(self, block: str, protocol: int, contexts: int, ranges: int) -> None:
        options = [f"--protocol={protocol}", f"--contexts={contexts}", f"--ranges={ranges}"]
        self._protocol = protocol
        self._program = Program(["predict", *options, "--", block])
        self._close = weakref.finalize(self, self._program.close)
        self._expect(rf"perigee-predict {protocol} .*")

    def reset(self) -> None:
        """Close every context, as the block's reset does."""
        self._ask("reset", "reset")

    def close(self) -> None:
        """End the subprocess."""
        self._close()

    def _ask(self, line: str, pattern: str) -> re.Match[str]:
        if not self._close.alive:
            raise PerigeeError("the predictor is closed")
        self._program.write(line)
        return self._expect(pattern)

    def _expect(self, pattern: str) -> re.Match[str]:
        line = self._program.read()
        if match := re.fullmatch(pattern + r"\n", line):
            return match
        self.close()
        raise PerigeeError(f"perigee predict said {line[:80]!r}, which is not version {self._protocol} of its protocol")


class Predictor(_Session):
    """A block's model, with its state, in a `perigee` subprocess. A call takes no simulated time."""

    def __init__(self, block: str, *, contexts: int = CONTEXTS, ranges: int = RANGES) -> None:
        super().__init__(block, _PREDICT, contexts, ranges)

    def predict(self, request: Request) -> Response:
        """Return what the block must answer next."""
        line = f"request {request.tuser:08x} {_request_digits(request)}"
        status, data = self._ask(line, r"response ([0-9a-f]{2})(?: ((?:[0-9a-f]{2})+))?").groups("")
        return Response(bytes.fromhex(data), int(status, 16))

    def __enter__(self) -> "Predictor":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Judge(_Session):
    """Follows a core's answers in order, and allows each that the standard allows."""

    def __init__(self, block: str, contexts: int, ranges: int) -> None:
        super().__init__(block, _JUDGE, contexts, ranges)

    def refusal(self, request: Request, actual: Response) -> str | None:
        """Return why the answer is not allowed, if it is not."""
        sent, answered = _request_digits(request) or "-", actual.data.hex() or "-"
        line = f"judge {request.tuser:08x} {sent} {actual.status:02x} {answered}"
        return self._ask(line, "(?:allowed|refused (.+))")[1]


def _request_digits(request: Request) -> str:
    """One octet too many is refused as any number is, and keeps the line within its limit."""
    return request.data[: MAX_PACKET + 1].hex()
