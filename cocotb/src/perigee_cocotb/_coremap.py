"""A core map, as `perigee` has checked it. A port that the map leaves out is None."""

import json
from contextlib import closing
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from ._program import UNREADABLE, Program, unreadable


@dataclass(frozen=True)
class Port:
    """A port, a member of an interface or record, or some bits of either."""

    name: str
    slice: tuple[int, int] | None = None  # left and right, as they are written
    inverted: bool = False

    def __str__(self) -> str:
        return self.name + (f"[{self.slice[0]}:{self.slice[1]}]" if self.slice else "")


@dataclass(frozen=True)
class Field:
    """A port that takes some of a request's octets, as a big-endian number."""

    port: Port
    start: int
    stop: int


@dataclass(frozen=True)
class RequestSide:
    """How a core takes a request. `data` gets the prefix, and then the request's octets from `start` on."""

    valid: Port | None = None
    ready: Port | None = None
    first: Port | None = None
    last: Port | None = None
    data: Port | None = None
    keep: Port | None = None
    empty: Port | None = None
    argument: Port | None = None
    operation: Port | None = None
    flags: Port | None = None
    length: Port | None = None
    header_valid: Port | None = None
    header_ready: Port | None = None
    tuser: Port | None = None  # only of a side that has the contract's ports
    fields: tuple[Field, ...] = ()
    big_endian: bool = False
    prefix: int = 0
    start: int = 0
    gap: int = 0  # the fewest idle clocks before a packet
    unbroken: bool = False  # no idle clock falls inside a packet


class Timing(Enum):
    """When a status port counts."""

    WITH_VALID = "with-valid"  # only with a result
    ALONE = "alone"  # each clock that it is high stands in the place of a result
    ALONE_LEVEL = "alone-level"  # each rise of it does
    BEFORE_VALID = "before-valid"  # with a result, or if it rises earlier
    EITHER = "either"  # with a result, or in the place of one

    @property
    def may_stand_alone(self) -> bool:
        return self in (Timing.ALONE, Timing.ALONE_LEVEL, Timing.EITHER)

    @property
    def counts_with_valid(self) -> bool:
        return self not in (Timing.ALONE, Timing.ALONE_LEVEL)


@dataclass(frozen=True)
class ResultSide:
    """How a core gives its answer."""

    valid: Port | None = None
    ready: Port | None = None
    value: Port | None = None
    data: Port | None = None
    keep: Port | None = None
    last: Port | None = None
    latency: int | None = None
    ready_first: bool = False  # valid may wait for ready
    at: int | None = None
    prefix: int = 0
    little_endian: bool = False
    is_sum: bool = False
    is_transport: bool = False
    success: int = 0  # the status of an answer with no complaint
    statuses: tuple[tuple[Port, int], ...] = ()  # the first that is high counts
    timings: tuple[Timing, ...] = (Timing.WITH_VALID,)  # the likeliest first


@dataclass(frozen=True)
class CoreMap:
    """How a core differs from the block contract. A side that is None has the contract's ports."""

    block: str = ""
    has_contexts: bool = False
    gives_checksum: bool = False
    ports: dict[str, Port] = field(default_factory=dict)  # by the contract's name
    no_clock: bool = False
    no_reset: bool = False
    active_low: bool = False
    recovery: int = 0  # clocks after a reset in which the core is left alone
    ties: tuple[tuple[Port, int], ...] = ()
    request: RequestSide | None = None
    result: ResultSide | None = None
    meaning: bool = False
    contexts: int | None = None
    ranges: int | None = None

    def port(self, name: str) -> Port:
        """The core's port for one of the contract's."""
        return self.ports.get(name, Port(name))

    def request_side(self) -> RequestSide:
        return self.request or RequestSide(
            valid=self.port("s_axis_tvalid"),
            ready=self.port("s_axis_tready"),
            last=self.port("s_axis_tlast"),
            data=self.port("s_axis_tdata"),
            keep=self.port("s_axis_tkeep"),
            tuser=self.port("s_axis_tuser"),
        )


def read_map(path: str, block: str) -> CoreMap:
    with closing(Program(["vectors", "resolve", f"--map={path}", "--", block])) as program:
        return parse_map(program.read())


def parse_map(line: str) -> CoreMap:
    try:
        resolved = json.loads(line)
        if (resolved["format"], resolved["version"]) != ("perigee-resolved-map", 1):
            raise ValueError("not version 1 of the format")
        keys = resolved["map"]
        return CoreMap(
            block=resolved["block"],
            has_contexts=resolved["has_contexts"],
            gives_checksum=resolved["gives_checksum"],
            ports={name: _port(port) for name, port in keys.get("ports", {}).items()},
            no_clock=keys["no_clock"],
            no_reset=keys["no_reset"],
            active_low=keys["active_low"],
            recovery=keys["recovery"],
            ties=tuple((_port(tie["port"]), tie["value"]) for tie in keys.get("ties", [])),
            request=_request(keys["request"]) if "request" in keys else None,
            result=_result(keys["result"]) if "result" in keys else None,
            meaning=keys["meaning"],
            contexts=keys.get("contexts"),
            ranges=keys.get("ranges"),
        )
    except UNREADABLE as error:
        raise unreadable(line, error) from None


def _port(keys: Any) -> Port:
    bits = keys.get("slice")
    return Port(keys["name"], (bits["left"], bits["right"]) if bits else None, keys.get("inverted", False))


def _ports(keys: Any, *names: str) -> dict[str, Any]:
    return {name: _port(keys[name]) for name in names if name in keys}


def _request(keys: Any) -> RequestSide:
    return RequestSide(
        **_ports(keys, "valid", "ready", "first", "last", "data", "keep", "empty"),
        **_ports(keys, "argument", "operation", "flags", "length", "header_valid", "header_ready"),
        fields=tuple(Field(_port(each["port"]), each["first"], each["last"] + 1) for each in keys.get("fields", [])),
        big_endian=keys["big_endian"],
        prefix=keys["prefix"],
        start=keys["from"],
        gap=keys["gap"],
        unbroken=keys["unbroken"],
    )


def _result(keys: Any) -> ResultSide:
    return ResultSide(
        **_ports(keys, "valid", "ready", "value", "data", "keep", "last"),
        latency=keys.get("latency"),
        ready_first=keys["ready_first"],
        at=keys.get("at"),
        prefix=keys["prefix"],
        little_endian=keys["little_endian"],
        is_sum=keys["sum"],
        is_transport=keys.get("is") == "transport",
        success=keys["success"],
        statuses=tuple((_port(each["port"]), each["status"]) for each in keys.get("statuses", [])),
        timings=tuple(Timing(name) for name in keys.get("timings", [Timing.WITH_VALID])),
    )
