from dataclasses import dataclass

from ._constants import FIRST_ERROR, Status


@dataclass(frozen=True)
class Request:
    """One packet into a block."""

    data: bytes = b""
    op: int = 0
    flags: int = 0
    argument: int = 0

    def __post_init__(self) -> None:
        # A copy, since the request outlives the call that sends it.
        object.__setattr__(self, "data", bytes(memoryview(self.data)))
        for name, value, bits in ("op", self.op, 8), ("flags", self.flags, 8), ("argument", self.argument, 16):
            if not 0 <= value < 1 << bits:
                raise ValueError(f"{name} is {value}; it must be from 0 to {(1 << bits) - 1}")

    @property
    def tuser(self) -> int:
        """The value of `s_axis_tuser` on the first beat."""
        return self.op << 24 | self.flags << 16 | self.argument


@dataclass(frozen=True)
class Response:
    """One packet out of a block, and its status."""

    data: bytes = b""
    status: int = Status.OK

    def matches(self, actual: "Response") -> bool:
        """Whether `actual` is right if this is expected. After an error only the status counts."""
        return self.status == actual.status and (self.status >= FIRST_ERROR or self.data == actual.data)


@dataclass(frozen=True)
class Vector:
    """A request and the response that it must get. `reset` asks for a reset first."""

    request: Request
    response: Response
    name: str = ""
    reset: bool = False
