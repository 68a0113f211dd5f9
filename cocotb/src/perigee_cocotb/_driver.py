"""Gives requests to a core in the form that its map describes, as hdl/adapter/pg_adapter_request.sv does."""

from collections import deque
from dataclasses import dataclass
from random import Random

from ._coremap import RequestSide
from ._errors import PerigeeError
from ._ports import Offer
from ._vector import Request
from ._wiring import Input, Wiring

# A core that owes nothing and still leaves a header for this many clocks is waiting for data too.
_HEADER_PATIENCE = 256
_PAUSE_ENDS = 0.4  # the chance on each clock of a pause before a packet


@dataclass
class _Transfer:
    """A request on its way to the core: first its header, if the core has one, and then its beats."""

    request: Request
    octets: bytes  # that go to `data`
    beats: int
    gap: int  # idle clocks that must still come first
    header_owed: bool
    announced: bool = False  # its argument has been shown, and it begins on the next clock
    begun: bool = False  # its header or first beat has been offered
    beats_taken: int = 0
    header_waited: int = 0


class Driver:
    """Sends requests. The clocks on which the pacing idles have noise on every port, and other idle clocks zeros."""

    def __init__(self, wiring: Wiring, side: RequestSide, random: Random) -> None:
        self._side, self._random = side, random
        self._lanes = wiring.lanes(side.data) if side.data else 0
        self._valid = wiring.optional_input(side.valid, 1)
        self._ready = wiring.optional_output(side.ready, 1)
        self._header_valid = wiring.optional_input(side.header_valid, 1)
        self._header_ready = wiring.optional_output(side.header_ready, 1)
        self._first = wiring.optional_input(side.first, 1)
        self._last = wiring.optional_input(side.last, 1)
        self._data = wiring.optional_input(side.data)
        self._keep = wiring.optional_input(side.keep, self._lanes)
        self._empty = wiring.optional_input(side.empty)
        self._length = wiring.optional_input(side.length)
        self._fields = [(wiring.input(field.port), slice(field.start, field.stop)) for field in side.fields]
        # The inputs that go with the first beat, by the attribute of a request that each takes.
        parts = {"op": side.operation, "flags": side.flags, "argument": side.argument}
        self._user = {part: wiring.input(port) for part, port in parts.items() if port}
        if side.tuser:
            self._user["tuser"] = wiring.input(side.tuser, 32)
        _check_size(self._empty, (self._lanes - 1).bit_length())
        for port, octets in self._fields:
            _check_size(port, 8 * (octets.stop - octets.start))

        self.lone_gap = 0  # the fewest idle clocks before a packet of one beat
        self._together = False  # the header and the first beat are offered at once
        self._queue: deque[_Transfer] = deque()
        self._current: _Transfer | None = None
        self._offers_header = self._offers_beat = False
        self._rested = True  # the last clock was idle

    @property
    def backlog(self) -> int:
        return len(self._queue)

    def start(self) -> None:
        """Nothing is offered until the next call of `pace`."""

    def stop(self) -> None:
        """Drop what is unsent, in mid-packet if need be."""
        self._queue.clear()
        self._current = None
        self._offers_header = self._offers_beat = False
        self.pace(idle=False)

    def send(self, request: Request) -> None:
        side = self._side
        octets = self._random.randbytes(side.prefix) + request.data[side.start :] if self._data else b""
        self._check_fit(request, len(octets))
        beats = max(1, -(-len(octets) // self._lanes)) if self._data else 1
        gap = max(side.gap, self.lone_gap) if beats == 1 else side.gap
        self._queue.append(_Transfer(request, octets, beats, gap, header_owed=self._header_valid is not None))

    def sample(self, busy: bool) -> Offer:
        """Note what the core took at this edge. `busy` says that it has yet to answer an earlier request."""
        ready = self._ready.is_high() if self._ready else True
        header_ready = self._header_ready.is_high() if self._header_ready else True
        transfer = self._current
        if transfer is None or not (self._offers_header or self._offers_beat):
            return Offer()
        header_taken = self._offers_header and header_ready
        beat_taken = self._offers_beat and ready
        if header_taken:
            transfer.header_owed = self._offers_header = False
        elif self._offers_header:
            transfer.header_waited += 1
            if self._ready and transfer.header_waited > _HEADER_PATIENCE and not busy:
                self._together = True
        if beat_taken:
            transfer.beats_taken += 1
            self._offers_beat = False
        sent = transfer.beats_taken == transfer.beats
        finished = sent and not transfer.header_owed
        if finished:
            self._current = None
        return Offer(offered=True, taken=header_taken or beat_taken, last_beat=beat_taken and sent, finished=finished)

    def pace(self, idle: bool) -> None:
        """Drive the next clock. What has been offered stays until it is taken."""
        if self._current is None and self._queue:
            self._current = self._queue.popleft()
        transfer = self._current
        if transfer is None:
            self._rested = True
            self._show_no_beat(noisy=idle)
            self._show_header(None, None, noisy=idle)
        elif transfer.begun:
            self._go_on(transfer, idle and not self._side.unbroken)
        else:
            self._lead_in(transfer, idle)
        _put(self._valid, self._offers_beat)
        _put(self._header_valid, self._offers_header)

    def _lead_in(self, transfer: _Transfer, idle: bool) -> None:
        """After any idle clock, the argument comes a clock early, for a core that loads it while idle."""
        follows_at_once = not (self._rested or idle or transfer.gap)
        if transfer.announced or follows_at_once:
            self._rested, transfer.begun = False, True
            self._offers_header = transfer.header_owed
            self._go_on(transfer, idle=False)
            return
        self._rested = True
        transfer.gap = max(0, transfer.gap - 1)
        # A pause may end on a noisy clock, or the clock before a packet would always carry zeros.
        transfer.announced = transfer.gap == 0 and (not idle or self._random.random() < _PAUSE_ENDS)
        self._show_no_beat(noisy=idle)
        self._show_header(None, transfer if transfer.announced else None, noisy=idle)

    def _go_on(self, transfer: _Transfer, idle: bool) -> None:
        opening = transfer.beats_taken == 0
        may_offer = transfer.beats_taken < transfer.beats and (self._together or not transfer.header_owed)
        if may_offer and not idle and not self._offers_beat:
            self._offers_beat = True
            self._show_beat(transfer)
        if not self._offers_beat:
            self._show_no_beat(noisy=idle)
        # Fields last until their header is taken, or else for the whole packet.
        shows_fields = self._offers_header or self._header_valid is None
        shows_user = self._offers_header or opening
        noisy = idle or self._offers_beat
        self._show_header(transfer if shows_fields else None, transfer if shows_user else None, noisy)

    def _show_beat(self, transfer: _Transfer) -> None:
        _put(self._first, transfer.beats_taken == 0)
        _put(self._last, transfer.beats_taken == transfer.beats - 1)
        start = transfer.beats_taken * self._lanes
        octets = transfer.octets[start : start + self._lanes]
        unused = self._lanes - len(octets)
        octets += self._random.randbytes(unused)
        keep = (1 << self._lanes - unused) - 1
        big_endian = self._side.big_endian
        _put(self._data, int.from_bytes(octets, "big" if big_endian else "little"))
        _put(self._keep, keep << unused if big_endian else keep)
        _put(self._empty, unused)

    def _show_no_beat(self, noisy: bool) -> None:
        for port in self._data, self._keep, self._empty:
            self._fill(port, noisy)
        for port in self._first, self._last:
            if self._valid:
                self._fill(port, noisy)
            else:
                _put(port, True)  # the core takes each idle clock for a packet, whose result is not looked at

    def _show_header(self, fields_of: _Transfer | None, user_of: _Transfer | None, noisy: bool) -> None:
        for port, octets in self._fields:
            if fields_of:
                port.put(int.from_bytes(fields_of.request.data[octets], "big"))
            else:
                self._fill(port, noisy)
        for part, port in self._user.items():
            if user_of:
                port.put(getattr(user_of.request, part))
            else:
                self._fill(port, noisy)
        current = self._current
        if current and (current.announced or current.begun):
            _put(self._length, len(current.octets))
        else:
            self._fill(self._length, noisy)

    def _fill(self, port: Input | None, noisy: bool) -> None:
        if port:
            port.put(self._random.getrandbits(port.bits) if noisy else 0)

    def _check_fit(self, request: Request, length: int) -> None:
        """Refuse a request that would reach the core as another, and so fail through no fault of the core's."""
        side = self._side
        numbers = [(port, getattr(request, part)) for part, port in self._user.items()]
        for port, number in [*numbers, (self._length, length)]:
            if port and number >> port.bits:
                raise PerigeeError(f"a request needs {number} on {port.name}, which has {port.bits} bits")
        if not side.tuser and ((request.argument and not side.argument) or (request.flags and not side.flags)):
            raise PerigeeError(f"a request has tuser {request.tuser:08x}, and the map has no port for all of it")
        needed = max([side.start, *(field.stop for field in side.fields)])
        if len(request.data) < needed:
            raise PerigeeError(f"a request has {len(request.data)} octets, and the map needs {needed}")
        whole_beats = self._data and not (side.keep or side.empty or side.length)
        if whole_beats and (length == 0 or length % self._lanes):
            raise PerigeeError(f"a request puts {length} octets on {side.data}, which takes only whole beats")


def _put(port: Input | None, value: int) -> None:
    if port:
        port.put(value)


def _check_size(port: Input | None, least: int) -> None:
    if port and port.bits < least:
        raise PerigeeError(f"{port.name} has {port.bits} bits, and must have at least {least}")
