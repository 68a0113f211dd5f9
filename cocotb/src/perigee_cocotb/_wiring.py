"""Finds the ports that a map names, and reads and writes their bits."""

import re
from typing import Any

from cocotb.handle import ArrayObject, HierarchyArrayObject, HierarchyObject, ValueObjectBase

from ._coremap import Port
from ._errors import PerigeeError
from ._monitor import known, strong

_INVERT = str.maketrans("01", "10")
_ELEMENT = re.compile(r"(.+)[\[(](\d+)[\])]")


class _Net:
    """A signal that the bench drives. It is written whole, since not every simulator takes a write to some bits."""

    def __init__(self, handle: Any) -> None:
        self.handle = handle
        self.claimed = 0  # a mask of the bits that some input drives
        self.value: int | None = None  # None until it is written


class Input:
    """Some bits that the bench drives."""

    def __init__(self, port: Port, net: _Net, low: int, bits: int) -> None:
        self.name, self.bits = str(port), bits
        self._net, self._low = net, low
        self._mask = ((1 << bits) - 1) << low
        self._inverted = port.inverted
        if net.claimed & self._mask:
            raise PerigeeError(f"the map connects {port} twice")
        net.claimed |= self._mask

    def put(self, value: int) -> None:
        """Drive the lowest bits of a value."""
        net = self._net
        own = (~value if self._inverted else value) << self._low & self._mask
        whole = (net.value or 0) & ~self._mask | own
        if whole != net.value:
            net.handle.value = whole
            net.value = whole


class Output:
    """Some bits that the core drives."""

    def __init__(self, port: Port, handle: Any, low: int, bits: int) -> None:
        self.name, self.bits = str(port), bits
        self._handle = handle
        self._start = len(handle) - low - bits
        self._inverted = port.inverted

    def read(self) -> str:
        """Return the bits, the most significant first."""
        bits = strong(str(self._handle.value)[self._start : self._start + self.bits])
        return bits.translate(_INVERT) if self._inverted else bits

    def is_high(self) -> bool:
        return known(self.name, self.read()) == 1


class Wiring:
    """The bench's connections to one core. `bits` is the size that a port must have, where one size is right."""

    def __init__(self, dut: Any) -> None:
        self._dut = dut
        self._nets: dict[Any, _Net] = {}

    def input(self, port: Port, bits: int | None = None) -> Input:
        handle, low, size = self._find(port, bits)
        return Input(port, self._nets.setdefault(handle, _Net(handle)), low, size)

    def output(self, port: Port, bits: int | None = None) -> Output:
        return Output(port, *self._find(port, bits))

    def optional_input(self, port: Port | None, bits: int | None = None) -> Input | None:
        return self.input(port, bits) if port else None

    def optional_output(self, port: Port | None, bits: int | None = None) -> Output | None:
        return self.output(port, bits) if port else None

    def clock(self, port: Port) -> Any:
        if port.slice:
            raise PerigeeError(f"the clock is {port}, and cocotb can wait only for the edge of a whole port")
        return self._find(port, 1)[0]

    def width(self, port: Port) -> int:
        return self._find(port, None)[2]

    def lanes(self, port: Port) -> int:
        bits = self.width(port)
        if bits % 8:
            raise PerigeeError(f"{self._dut._name}.{port} has {bits} bits, which is not whole octets")
        return bits // 8

    def forget(self) -> None:
        """Write each input again when it is next put, since others may have driven it."""
        for net in self._nets.values():
            net.value = None

    def _find(self, port: Port, bits: int | None) -> tuple[Any, int, int]:
        """Return a port's signal, its lowest bit counted from the signal's right, and its size."""
        handle = _signal(self._dut, port.name)
        if handle is None:
            hint = "; the simulator may not show the members of a record or interface" if "." in port.name else ""
            raise PerigeeError(f"{self._dut._name} has no port {port.name}{hint}")
        if isinstance(handle, ArrayObject) or not isinstance(handle, ValueObjectBase):
            raise PerigeeError(f"{self._dut._name}.{port.name} is not a bit or a vector of bits")
        low, size = _locate(handle, port)
        if bits is not None and size != bits:
            raise PerigeeError(f"{self._dut._name}.{port} has {size} bits, and must have {bits}")
        return handle, low, size


def _signal(scope: Any, name: str) -> Any:
    """The contract's s_axis_tdata may also be the member tdata of an interface or record named s_axis."""
    whole = _child(scope, name) if "." not in name else None
    if whole is not None:
        return whole
    for separator in re.finditer("[._]", name):
        parent = _child(scope, name[: separator.start()])
        member = _signal(parent, name[separator.end() :]) if isinstance(parent, HierarchyObject) else None
        if member is not None:
            return member
    return scope._get(name)  # an escaped name may hold a dot


def _child(scope: Any, name: str) -> Any:
    element = _ELEMENT.fullmatch(name)
    array = scope._get(element[1]) if element else None
    if element and isinstance(array, HierarchyArrayObject):
        return array._get(int(element[2]))
    return scope._get(name) if name else None


def _locate(handle: Any, port: Port) -> tuple[int, int]:
    size = len(handle)
    if port.slice is None:
        return 0, size
    # A single bit has no range, and Verilator gives a packed array that of its first dimension.
    declared = getattr(handle, "range", ())
    indices = list(declared) if len(declared) == size else list(reversed(range(size)))
    left, right = port.slice
    if left not in indices or right not in indices or indices.index(left) > indices.index(right):
        raise PerigeeError(f"{port} is no part of {port.name}[{indices[0]}:{indices[-1]}]")
    return size - 1 - indices.index(right), abs(left - right) + 1
