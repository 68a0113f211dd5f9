import json
import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import closing

from ._constants import CONTEXTS, RANGES, Flag, Op, Status
from ._errors import PerigeeError
from ._program import UNREADABLE, Program, unreadable
from ._vector import Request, Response, Vector

Path = str | os.PathLike[str]

log = logging.getLogger("cocotb.perigee")


class Suite:
    """An ordered list of vectors, streamed from `perigee` afresh by each iteration.

    Make one with `load`, `cases` or `generate`. `block`, `contexts` and `ranges` say what it is for.
    With `map`, it keeps inside the limits of that core map. `width` is then the bits in the map's `request.data`,
    which a `Bench` finds for itself.
    """

    def __init__(self, _arguments: Sequence[str], _map: Path | None = None, _widths: Sequence[str] = ()) -> None:
        self._source = _arguments
        self._map = None if _map is None else map_path(_map)
        command, *operands = _arguments
        limits = [f"--map={self._map}"] if self._map else []
        self._arguments = ["vectors", command, *limits, *_widths, *operands]
        with closing(Program(self._arguments)) as program:
            line = program.read()
        try:
            header = json.loads(line)
            if (header["format"], header["version"]) != ("perigee-vectors", 1):
                raise ValueError("not version 1 of the format")
            self.block: str = header["block"]
            self.contexts: int = header["parameters"]["contexts"]
            self.ranges: int = header["parameters"]["ranges"]
        except UNREADABLE as error:
            raise unreadable(line, error) from None

    @classmethod
    def load(cls, path: Path, *, map: Path | None = None, width: int | None = None) -> "Suite":
        """The suite in a YAML or JSON Lines file."""
        return cls(["cat", _regular_file(path)], map, _width_flag(width))

    @classmethod
    def cases(cls, block: str, *, map: Path | None = None, width: int | None = None) -> "Suite":
        """A block's written cases: the specifications' examples, and each status."""
        return cls(["cat", f"--cases={block}"], map, _width_flag(width))

    @classmethod
    def generate(
        cls,
        block: str,
        *,
        seed: int = 1,
        count: int = 1000,
        contexts: int = CONTEXTS,
        ranges: int = RANGES,
        map: Path | None = None,
        width: int | None = None,
    ) -> "Suite":
        """The vectors of `perigee vectors gen`. A map's contexts and ranges take the place of the defaults."""
        options = [f"--seed={seed}", f"--count={count}"]
        if contexts != CONTEXTS:
            options.append(f"--contexts={contexts}")
        if ranges != RANGES:
            options.append(f"--ranges={ranges}")
        return cls(["gen", *options, "--output=-", "--", block], map, _width_flag(width))

    def _for_core(self, map: str, widths: Sequence[str]) -> "Suite":
        """This suite, made again for a core whose ports can be seen. A map of the suite's own comes first."""
        return Suite(self._source, self._map or map, widths)

    def __iter__(self) -> Iterator[Vector]:
        with closing(Program(self._arguments)) as program:
            program.read()
            while line := program.read():
                yield parse_vector(line)
            for warning in program.said().splitlines():
                log.warning(warning)


def map_path(path: Path) -> str:
    if not os.fspath(path):
        raise PerigeeError("the map's path is empty")
    return _regular_file(path)


def _regular_file(path: Path) -> str:
    """The file is read more than once, and perhaps after the current folder has changed."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise PerigeeError(f"{os.fspath(path)} is not a regular file")
    return os.path.abspath(path)


def _width_flag(width: int | None) -> list[str]:
    return [] if width is None else [f"--width={width}"]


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
    except UNREADABLE as error:
        raise unreadable(line, error) from None


def _number(names: type, spelled: str | int) -> int:
    if isinstance(spelled, int) or spelled.isdigit():
        return int(spelled)
    return int(getattr(names, spelled.upper().replace("-", "_")))
