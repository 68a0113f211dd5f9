import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from perigee_cocotb import Failure, Op, Request, Response, Status, Vector
from perigee_cocotb._monitor import Beat, Monitor, read_beat
from perigee_cocotb._scoreboard import Scoreboard


@settings(derandomize=True, database=None, deadline=None)
@given(st.binary(max_size=80), st.integers(0, 255), st.sampled_from([1, 2, 8, 64]), st.integers(0, 2))
def test_beats_give_back_their_packet(data, status, lanes, stalls):
    monitor = Monitor()
    for at in range(0, len(data) or 1, lanes):
        piece, last = data[at : at + lanes], at + lanes >= len(data)
        tdata = "".join(f"{octet:08b}" for octet in reversed(piece)).rjust(8 * lanes, "X")
        beat = read_beat(tdata, ("1" * len(piece)).rjust(lanes, "0"), f"{last:b}", f"{status:08b}" if last else "Z" * 8)
        for _ in range(stalls):
            assert monitor.clock(beat, ready=False) is None
        assert monitor.clock(beat, ready=True) == (Response(data, status) if last else None)


@pytest.mark.parametrize(
    ("tkeep", "tlast", "words"),
    [("1X", "1", "tkeep is 1X"), ("11", "Z", "tlast is Z"), ("10", "1", "not the lowest"), ("01", "0", "not the last")],
)
def test_a_bad_beat_is_named(tkeep, tlast, words):
    with pytest.raises(Failure, match=words):
        read_beat("0" * 16, tkeep, tlast, "0" * 8)


def score(expected, *beats):
    board = Scoreboard()
    board.waiting.append((1, Vector(Request(), expected)))
    board.request_beat(ends=True)
    for beat in beats:
        board.response_beat(beat, ready=True)
    return board


def test_only_the_status_of_an_error_counts():
    assert not score(Response(b"", Status.BAD_OPERATION), Beat(b"junk", True, Status.BAD_OPERATION)).waiting


@pytest.mark.parametrize(
    ("expected", "beats", "words"),
    [
        (Response(b"a", 127), [Beat(b"b", True, 127)], "octet 0 is 0x62, expected 0x61"),
        (Response(b"ab"), [Beat(b"a", True, 0)], "the length is 1, expected 2"),
        (Response(), [Beat(b"", True, 99)], r"the status is 99, expected ok \(0\)"),
        (Response(bytes(100)), [Beat(bytes(99) + b"\xff", True, 0)], r"actual +\[from octet 83\] 0{32}ff "),
        (Response(b"a"), [Beat(b"a", False, 0), Beat(b"", True, 0)], "an empty beat ends"),
        (Response(), [Beat(b"", True, 0)] * 2, "unsolicited"),
        (Response(), [Beat(bytes(64), False, 0)] * 1024, "endless"),
    ],
)
def test_a_wrong_response_is_described(expected, beats, words):
    with pytest.raises(Failure, match=words):
        score(expected, *beats)


@pytest.mark.parametrize(
    ("block", "op", "actual", "ending"),
    [
        ("snack", Op.REPORT, b"\0\0\0\1\0", "0x00, in the ACK number"),
        ("snack", Op.REPORT, b"\0\0\0\0\1", "0x00"),
        ("scps-options", Op.PARSE, b"\0\0\1\0\0", "0x00, in the connection ID"),
        ("", Op.REPORT, b"\0\0\0\1\0", "0x00"),
    ],
)
def test_a_wrong_octet_is_placed_in_its_field(block, op, actual, ending):
    board = Scoreboard(block)
    board.waiting.append((1, Vector(Request(op=op), Response(bytes(5)))))
    board.request_beat(ends=True)
    with pytest.raises(Failure, match=f"expected {ending}\n"):
        board.response_beat(Beat(actual, True, 0), ready=True)
