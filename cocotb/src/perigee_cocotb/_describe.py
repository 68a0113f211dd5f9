"""The words of a failure."""

from ._constants import RESPONSE_FIELDS, Status
from ._vector import Request, Response, Vector

_SHOWN = 32


def place(number: int, vector: Vector) -> str:
    return f"vector {number}" + (f' ("{vector.name}")' if vector.name else "")


def request(sent: Request) -> str:
    return f"  request   {_octets(sent.data, 0)}, tuser {sent.tuser:08x}"


def difference(block: str, vector: Vector, actual: Response) -> str:
    """Name the first difference, and show the octets around it. The block's name may be empty."""
    expected = vector.response
    pairs = zip(expected.data, actual.data, strict=False)
    at = next((i for i, (a, b) in enumerate(pairs) if a != b), None)
    if expected.status != actual.status:
        cause = f"the status is {_status(actual.status)}, expected {_status(expected.status)}"
    elif at is not None:
        cause = f"octet {at} is 0x{actual.data[at]:02x}, expected 0x{expected.data[at]:02x}"
        cause += _field(block, vector.request.op, at)
    else:
        cause = f"the length is {len(actual.data)}, expected {len(expected.data)}"
        at = min(len(actual.data), len(expected.data))
    start = max(0, (at or 0) - _SHOWN // 2)
    return f"{cause}\n  expected  {_octets(expected.data, start)}\n  actual    {_octets(actual.data, start)}"


def refusal(reason: str, vector: Vector, actual: Response) -> str:
    """The vector's own response is only one of those that are allowed."""
    return f"{reason}\n  allowed   {_octets(vector.response.data, 0)}\n  actual    {_octets(actual.data, 0)}"


def _field(block: str, op: int, at: int) -> str:
    fields = RESPONSE_FIELDS.get((block, op), [])
    return next((f", in the {title}" for end, title in fields if at < end), "")


def _status(code: int) -> str:
    try:
        return f"{Status(code).name.lower().replace('_', '-')} ({int(code)})"
    except ValueError:
        return str(code)


def _octets(data: bytes, start: int) -> str:
    before = f"[from octet {start}] " if start else ""
    after = "..." if len(data) > start + _SHOWN else ""
    return f"{before}{data[start : start + _SHOWN].hex()}{after} (length {len(data)})".lstrip()
