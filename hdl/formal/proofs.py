"""What is proved, at which parameters, and the faults that each proof must find."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Edit:
    """A change to a copy of one RTL file. The old text must occur exactly once."""

    module: str
    old: str
    new: str


@dataclass(frozen=True)
class Fault:
    """A planted fault. One that is `deep` shows too late for a search from reset."""

    name: str
    edit: Edit
    deep: bool = False


@dataclass(frozen=True)
class Proof:
    """One module at one set of parameters. `depth` is the length of the induction."""

    top: str
    depth: int
    parameters: dict[str, int] = field(default_factory=dict)
    faults: tuple[Fault, ...] = ()
    max_packet: int | None = None

    @property
    def name(self) -> str:
        """The row's label, by which the command line also selects it."""
        words = [self.top, *(f"{key}={value}" for key, value in self.parameters.items())]
        if self.max_packet is not None:
            words.append(f"MAX_PACKET={self.max_packet}")
        return " ".join(words)


def _fault(name: str, module: str, old: str, new: str, *, deep: bool = False) -> Fault:
    return Fault(name, Edit(module, old, new), deep)


_SHALLOW_FIFO = (
    _fault("room a clock too long", "pg_fifo", "DEPTH - SLACK - 2;", "DEPTH - SLACK - 1;"),
    _fault("valid drops in a stall", "pg_fifo", "(stored || !advance)", "stored"),
)
_BLOCK_FIFO = (_fault("output moves in a stall", "pg_fifo", "if (advance) out <=", "out <="),)
_REQUEST = (_fault("tuser from every beat", "pg_request", "if (between) {op,", "{op,"),)
_LIMIT = (_fault("too-long a beat late", "pg_request", "+ 1 - 2 * W", "+ 1 - W"),)
_RESPONSE = (_fault("a lane too many", "pg_response", "<< count)", "<< count << 1)"),)
_NARROW = (_fault("last on the low half", "pg_narrow", "wide_last && spent", "wide_last"),)
_PACKER = (
    _fault("held octet overwritten", "pg_packer", "<< 1 << top2", "<< top2"),
    _fault("spilt octets lost", "pg_packer", "spill3 ? data3 : merged", "merged"),
)
_PATCH = (
    _fault("too little slack", "pg_patch", ".SLACK(2)", ".DEPTH(4), .SLACK(0)"),
    _fault("offset kept between packets", "pg_patch", "in_last ? '0 : beat +", "beat +"),
)
_SDNV = (
    _fault("bit 63 from another SDNV", "pg_sdnv_join", "within_value && window[0]", "window[0]"),
    _fault("zero takes two octets", "pg_sdnv_split", "<= 4'd9;", "<= 4'd8;"),
)
_FOLD = (_fault("no second fold", "pg_fold", " + {15'd0, once[16]}", ""),)
_SUM = (
    _fault("tree drops a carry", "pg_sum", "[15+level:0] sum", "[15+level/2:0] sum"),
    _fault("31-bit accumulator", "pg_sum", "? '0 : grown", "? '0 : grown[30:0]", deep=True),
)

PROOFS = (
    Proof("pg_fifo", 4, {"WIDTH": 8, "DEPTH": 8, "SLACK": 3}, _SHALLOW_FIFO),
    Proof("pg_fifo", 4, {"WIDTH": 8, "DEPTH": 16, "SLACK": 0}),
    Proof("pg_fifo", 4, {"WIDTH": 8, "DEPTH": 32, "SLACK": 11}),
    Proof("pg_fifo", 4, {"WIDTH": 8, "DEPTH": 64, "SLACK": 36}, _BLOCK_FIFO),
    Proof("pg_fifo", 4, {"WIDTH": 8, "DEPTH": 2048, "SLACK": 14}),
    Proof("pg_request", 2, {"DATA_W": 8}),
    Proof("pg_request", 2, {"DATA_W": 64}, _REQUEST),
    Proof("pg_request", 2, {"DATA_W": 512}),
    Proof("pg_request", 2, {"DATA_W": 64}, _LIMIT, max_packet=31),
    Proof("pg_response", 4, {"DATA_W": 64}, _RESPONSE),
    Proof("pg_narrow", 2, {"DATA_W": 8}),
    Proof("pg_narrow", 2, {"DATA_W": 64}, _NARROW),
    Proof("pg_packer", 6, {"OCTETS": 8, "SIDE_W": 8}, _PACKER),
    Proof("pg_packer", 6, {"OCTETS": 16, "SIDE_W": 8}),
    Proof("pg_patch", 4, {"DATA_W": 64, "PATCHES": 4}, _PATCH),
    Proof("pg_sdnv_round_trip", 4, {}, _SDNV),
    Proof("pg_fold", 3, {}, _FOLD),
    Proof("pg_sum", 6, {"OCTETS": 2}),
    Proof("pg_sum", 7, {"OCTETS": 8}, _SUM),
    Proof("pg_sum", 3, {"OCTETS": 64}),
)
