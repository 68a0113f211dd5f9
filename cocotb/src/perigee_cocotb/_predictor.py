import re
import weakref

from ._constants import CONTEXTS, MAX_PACKET, RANGES
from ._errors import PerigeeError
from ._program import Program
from ._vector import Request, Response

_PROTOCOL = 1


class Predictor:
    """A block's model, with its state, in a `perigee` subprocess. A call takes no simulated time."""

    def __init__(self, block: str, *, contexts: int = CONTEXTS, ranges: int = RANGES) -> None:
        options = [f"--protocol={_PROTOCOL}", f"--contexts={contexts}", f"--ranges={ranges}"]
        self._program = Program(["predict", *options, "--", block])
        self._close = weakref.finalize(self, self._program.close)
        self._expect(rf"perigee-predict {_PROTOCOL} .*")

    def predict(self, request: Request) -> Response:
        """Return what the block must answer next."""
        # One octet too many is refused as any number is, and keeps the line within its limit.
        self._send(f"request {request.tuser:08x} {request.data[: MAX_PACKET + 1].hex()}")
        status, data = self._expect(r"response ([0-9a-f]{2})(?: ((?:[0-9a-f]{2})+))?").groups("")
        return Response(bytes.fromhex(data), int(status, 16))

    def reset(self) -> None:
        """Close every context, as the block's reset does."""
        self._send("reset")
        self._expect("reset")

    def close(self) -> None:
        """End the subprocess."""
        self._close()

    def __enter__(self) -> "Predictor":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _send(self, line: str) -> None:
        if not self._close.alive:
            raise PerigeeError("the predictor is closed")
        self._program.write(line)

    def _expect(self, pattern: str) -> re.Match[str]:
        line = self._program.read()
        if match := re.fullmatch(pattern + r"\n", line):
            return match
        self.close()
        raise PerigeeError(f"perigee predict said {line[:80]!r}, which is not version {_PROTOCOL} of its protocol")
