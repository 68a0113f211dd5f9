class PerigeeError(Exception):
    """The run could not be made: bad input, a missing port, or no `perigee` program."""


class Failure(AssertionError):
    """The core is wrong. `kind` is "mismatch", or the name of the rule that it broke."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(kind, message)
        self.kind = kind
        self.message = message

    def __str__(self) -> str:
        return f"{self.kind}: {self.message}"
