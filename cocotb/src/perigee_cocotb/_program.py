import contextlib
import os
import subprocess
import tempfile
from collections.abc import Sequence

from ._errors import PerigeeError

# What is raised by a line that is not the JSON that was expected.
UNREADABLE = (AttributeError, KeyError, TypeError, ValueError)


def unreadable(line: str, error: Exception) -> PerigeeError:
    return PerigeeError(f"cannot read {line[:80]!r} from perigee ({error!r}); it may be newer than this package")


class Program:
    """A running `perigee`, spoken to in lines."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self._path = os.environ.get("PERIGEE") or "perigee"
        # A file, because a pipe that nobody reads could fill and stop the program.
        self._stderr = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            self._process = subprocess.Popen(
                [self._path, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._stderr
            )
        except OSError as error:
            self._stderr.close()
            raise PerigeeError(
                f"cannot run {self._path}: {error.strerror}; put perigee on PATH, or set PERIGEE to its full path"
            ) from None
        assert self._process.stdin and self._process.stdout
        self._stdin, self._stdout = self._process.stdin, self._process.stdout

    def write(self, line: str) -> None:
        """Send a line. If the program has ended, the next read says why."""
        with contextlib.suppress(BrokenPipeError):
            self._stdin.write(line.encode() + b"\n")
            self._stdin.flush()

    def read(self) -> str:
        """Return the next line, or nothing once the program has ended well."""
        line = self._stdout.readline()
        if not line.endswith(b"\n") and (status := self._process.wait()) != 0:
            raise PerigeeError(self.said() or f"{self._path} ended with status {status}")
        return line.decode(errors="replace")

    def said(self) -> str:
        """Return what a program that has ended wrote to its standard error."""
        self._stderr.seek(0)
        return self._stderr.read().decode(errors="replace").strip()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for file in self._stdin, self._stdout, self._stderr:
            with contextlib.suppress(BrokenPipeError):
                file.close()
