import pytest

from perigee_cocotb import Op, Request, Response, Status, Suite
from perigee_cocotb._answer import Answer
from perigee_cocotb._coremap import read_map


def answerer(folder, block, result):
    """Return a map's path, and a function that makes an answer of the core that it describes."""
    path = folder / "core.yaml"
    path.write_text(f"format: perigee-core\nversion: 1\nresult: {{valid: v, value: n, {result}}}\n")
    core = read_map(str(path), block)
    return path, lambda octets, complaint=0: Answer(core, core.result, [f"{octet:08b}" for octet in octets], complaint)


@pytest.mark.parametrize(("which", "offsets"), [("ip-header", {10}), ("transport", {26, 36, 46, 56})])
def test_a_sum_in_either_form_becomes_the_models_packet(which, offsets, tmp_path):
    path, answer = answerer(tmp_path, "ip-checksum", f"is: {which}, form: sum")
    seen, zero_sums = set(), 0
    for vector in Suite.generate("ip-checksum", map=path):
        sent, filled = vector.request.data, vector.response.data
        at = next((at for at in range(0, len(sent), 2) if sent[at : at + 2] != filled[at : at + 2]), None)
        checksum = b"\0\0" if at is None else filled[at : at + 2]
        zeros = [b"\0\0", b"\xff\xff"]
        for total in zeros if checksum in zeros else [bytes(octet ^ 0xFF for octet in checksum)]:
            assert answer(total).response_to(vector.request) == vector.response, vector.name
        seen.add(at)
        zero_sums += checksum in zeros
    assert offsets <= seen
    assert zero_sums > 0


def test_a_complaint_counts_only_when_the_core_verifies(tmp_path):
    _, answer = answerer(tmp_path, "ip-checksum", "is: ip-header, status: {bad: bad-ip-checksum}")
    complaint = answer(b"\x12\x34", Status.BAD_IP_CHECKSUM)
    assert complaint.response_to(Request(bytes(20), Op.VERIFY)) == Response(b"", Status.BAD_IP_CHECKSUM)
    assert complaint.response_to(Request(bytes(20), Op.FILL)) == Response(bytes(10) + b"\x12\x34" + bytes(8))


def test_a_value_that_is_no_checksum_is_swapped_whole(tmp_path):
    _, answer = answerer(tmp_path, "sdnv-decode", "order: little")
    assert answer(b"abcdefgh").response_to(Request(b"\1")) == Response(b"hgfedcba")
