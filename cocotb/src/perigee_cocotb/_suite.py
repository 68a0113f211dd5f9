import json
import os
from collections.abc import Iterator, Sequence
from contextlib import closing

from ._constants import CONTEXTS, RANGES, Flag, Op, Status
from ._errors import PerigeeError
from ._program import Program
from ._vector import Request, Response, Vector


class Suite:
    """An ordered list of vectors, streamed from `perigee` afresh by each iteration.

    Make one with `load`, `cases` or `generate`. `block`, `contexts` and `ranges` say what it is for.
    """

    def __init__(self, _arguments: Sequence[str]) -> None:
        self._arguments = ["vectors", *_arguments]
        with closing(Program(self._arguments)) as program:
            line = program.read()
        try:
            header = json.loads(line)
            if (header["format"], header["version"]) != ("perigee-vectors", 1):
                raise ValueError("not version 1 of the format")
            self.block: str = header["block"]
            self.contexts: int = header["parameters"]["contexts"]
            self.ranges: int = header["parameters"]["ranges"]
        except _UNREADABLE as error:
            raise _unreadable(line, error) from None

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Suite":
        """The suite in a YAML or JSON Lines file."""
        if os.path.exists(path) and not os.path.isfile(path):
            raise PerigeeError(f"{os.fspath(path)} is not a regular file")
        return cls(["cat", os.path.abspath(path)])

    @classmethod
    def cases(cls, block: str) -> "Suite":
        """A block's written cases: the specifications' examples, and each status."""
        return cls(["cat", f"--cases={block}"])

    @classmethod
    def generate(
        cls, block: str, *, seed: int = 1, count: int = 1000, contexts: int = CONTEXTS, ranges: int = RANGES
    ) -> "Suite":
        """The vectors of `perigee vectors gen`."""
        options = [f"--seed={seed}", f"--count={count}", f"--contexts={contexts}", f"--ranges={ranges}"]
        return cls(["gen", *options, "--output=-", "--", block])

    def __iter__(self) -> Iterator[Vector]:
        with closing(Program(self._arguments)) as program:
            program.read()
            while line := program.read():
                yield parse_vector(line)


def parse_vector(line: str) -> Vector:
    """Read a line as `perigee` writes it, with every key."""
    try:
        fields = json.loads(line)
        flags = 0
        for flag in fields["flags"]:
            flags |= _number(Flag, flag)
        request = Request(bytes.fromhex(fields["request"]), _number(Op, fields["op"]), flags, fields["argument"])
        response = Response(bytes.fromhex(fields["response"]), _number(Status, fields["status"]))
        return Vector(request, response, fields["name"], fields["reset"])
    except _UNREADABLE as error:
        raise _unreadable(line, error) from None


def _number(names: type, spelled: str | int) -> int:
    if isinstance(spelled, int) or spelled.isdigit():
        return int(spelled)
    return int(getattr(names, spelled.upper().replace("-", "_")))


_UNREADABLE = (AttributeError, KeyError, TypeError, ValueError)


def _unreadable(line: str, error: Exception) -> PerigeeError:
    return PerigeeError(f"cannot read {line[:80]!r} from perigee ({error!r}); it may be newer than this package")
