"""Mapped cores and VHDL cores: each passes when it is right, and fails on a planted fault."""

import json
import re
from pathlib import Path

import pytest

from simulators import ROOT, simulate

CORES = Path(__file__).parent / "cores"
EXAMPLES = ROOT / "examples"
VERILOG = ["icarus", pytest.param("verilator", marks=pytest.mark.full)]


def mapped(*lines):
    return "\n".join(["format: perigee-core", "version: 1", *lines])


def case(map, *, block="checksum", fault=0, fails="", count=120, clock="clk"):
    return {"map": map, "block": block, "fault": fault, "fails": fails, "count": count, "clock": clock}


def check(simulator, top, folder, cases, files=None):
    """Run the cases in one simulation, and return its log."""
    files = files or [file for file in CORES.glob(f"{top}.*") if file.suffix != ".yaml"]
    env = {"CASES": json.dumps(cases)}
    failed, log = simulate(simulator, top, "map_bench", folder, files=files, env=env)
    assert failed == 0
    return log


def mended(core, folder):
    """A copy of an example's core, with the change that examples/README.md gives."""
    section = (EXAMPLES / "README.md").read_text().split(f"## {core.parent.name}\n")[1]
    faulty, right = re.search(r"```diff\n-(.*)\n\+(.*)\n", section).groups()
    assert faulty in core.read_text()
    copy = folder / core.name
    copy.write_text(core.read_text().replace(faulty, right))
    return copy


@pytest.mark.parametrize(
    ("simulator", "source", "block", "clock", "fails"),
    [
        ("ghdl", "reset-bug/st_checksum.vhd", "checksum", "clk", "mismatch.*the first vector after a reset"),
        ("icarus", "queue-bug/udp_checksum.v", "ip-checksum", "clk", "mismatch.*may have been lost"),
        ("icarus", "fold-bug/ipv4_header_checksum.sv", "ip-checksum", "clk_i", "mismatch.*octet 11"),
    ],
)
def test_an_example_fails_until_it_is_mended(simulator, source, block, clock, fails, tmp_path):
    core = EXAMPLES / source
    right = case(core.with_suffix(".yaml").read_text(), block=block, clock=clock, count=300)
    check(simulator, core.stem, tmp_path / "faulty", [right | {"fails": fails}], [core])
    check(simulator, core.stem, tmp_path / "mended", [right], [mended(core, tmp_path)])


@pytest.mark.full
def test_an_interface_is_reached_through_a_top_that_holds_it(tmp_path):
    core = EXAMPLES / "options-bug/ipv4_verifier.sv"
    others = [core.with_name("stream_if.sv"), CORES / "verifier_top.sv"]
    right = case(core.with_suffix(".yaml").read_text(), block="ip-checksum", count=300)
    check("verilator", "verifier_top", tmp_path / "faulty", [right | {"fails": "the status is"}], [*others, core])
    check("verilator", "verifier_top", tmp_path / "mended", [right], [*others, mended(core, tmp_path)])


def test_a_vhdl_core_that_keeps_the_contract(tmp_path):
    limited = mapped("limits: {max-packet: 100}")
    as_value = mapped(
        "limits: {max-packet: 100}",
        'result: {valid: M_AXIS_TVALID, ready: m_axis_tready, value: "m_axis_tdata(15 downto 0)", order: little}',
    )
    # With the lanes in the other order, the core sums swapped words, and so gives a swapped sum (RFC 1071 2(B)).
    big_endian = as_value.replace("order: little", "order: big") + (
        "\nrequest: {valid: s_axis_tvalid, ready: s_axis_tready, last: s_axis_tlast,"
        " data: s_axis_tdata, keep: s_axis_tkeep, order: big}\ntie: {s_axis_tuser: 0}"
    )
    cases = [
        case(None),
        case(None, fault=1, fails="mismatch", count=1000),
        case(None, fault=2, fails="unknown.*m_axis_tuser is UUUUUUUU"),
        case(limited),
        case(as_value),
        case(big_endian),
        case(as_value.replace("15 downto 0", "23 downto 8"), fails=r"unknown.*m_axis_tdata\[23:8\] is U{8}[01]{8}"),
    ]
    check("ghdl", "contract_checksum", tmp_path, cases)


def test_slices_of_rising_ranges_with_no_clock(tmp_path):
    right = mapped(
        "ports: {clk: none, rst: none}",
        "tie: {words(4 to 7): 12}",
        "request: {fields: {words(8 to 23): 0-1, ~words(24 to 39): 2-3}}",
        "result: {latency: 0, value: ~answer(0 to 15)}",
    )
    mistakes = {
        ("4 to 7): 12", "4 to 7): 3"): "mismatch",
        ("4 to 7): 12", "4 to 7): 16"): r"the tie 16 does not fit words\[4:7\]",
        ("4 to 7", "0 to 3"): r"words\[0:3\] is no part of words\[4:39\]",
        ("4 to 7", "7 downto 4"): "is no part of",
        ("4 to 7", "5 to 8"): r"connects words\[5:8\] twice",
        ("8 to 23", "8 to 22"): "has 15 bits, and must have at least 16",
        ("0 to 15", "0 to 16"): "has 17 bits, and must have 16",
        ("~answer", "reply"): "has no port reply",
        ("~answer", "reply.sum"): "may not show the members",
    }
    cases = [case(right, clock=""), case(right, clock="", fault=1, fails="mismatch")]
    cases += [case(right.replace(*change), clock="", fails=fails) for change, fails in mistakes.items()]
    check("ghdl", "wide_sum", tmp_path, cases)


@pytest.mark.parametrize("simulator", VERILOG)
def test_runs_in_and_a_sum_in_two_clocks_out(simulator, tmp_path):
    right = mapped(
        "ports: {clk: ~clk_n, rst: none}",
        "request: {valid: running, data: octet, argument: start}",
        "result: {latency: 2, value: half, form: sum, order: little}",
        "limits: {max-packet: 40}",
    )
    cases = [
        case(right, clock="clk_n", count=400),
        case(right.replace("data:", "gap: 5, data:"), clock="clk_n"),
        case(right.replace("latency: 2", "latency: 3"), clock="clk_n", fails="mismatch"),
        case(right, clock="clk_n", fault=1, fails="mismatch"),
    ]
    check(simulator, "serial_sum", tmp_path, cases)


@pytest.mark.parametrize("simulator", VERILOG)
def test_a_header_with_the_first_beat_and_a_checksum_in_a_stream(simulator, tmp_path):
    right = (CORES / "framed_sum.yaml").read_text()
    faults = ["last (answer|result) again", "valid-dropped", "unstable", "keep: .*out_keep is 10"]
    faults += ["unknown.*out_data is X"] if simulator == "icarus" else []
    cases = [case(right), *(case(right, fault=fault, fails=fails) for fault, fails in enumerate(faults, 1))]
    check(simulator, "framed_sum", tmp_path, cases)


def test_the_ways_to_give_vectors(tmp_path):
    assert simulate("icarus", "framed_sum", "mapped_use_bench", tmp_path, files=[CORES / "framed_sum.sv"])[0] == 0


@pytest.mark.parametrize("simulator", VERILOG)
def test_each_timing_of_a_status_is_found(simulator, tmp_path):
    def verifier(result, **options):
        request = "request: {header: {valid: offered, ready: taken}, fields: {header: 0-19}}"
        lines = request, f"result: {{is: ip-header, {result}}}", "limits: {ip-options: false}"
        return case(mapped(*lines), block="ip-checksum", **options)

    results = [
        "valid: good, status: {bad: bad-ip-checksum}",
        "valid: done, status: {bad_level: bad-ip-checksum}",
        "valid: done, status: {bad: bad-ip-checksum}",
        "latency: 3, status: {bad: bad-ip-checksum}",
        "status: {good: ok, bad: bad-ip-checksum}",
    ]
    cases = [verifier(result) for result in results]
    cases.append(verifier(results[0], fault=1, fails=r"the status is ok \(0\), expected bad-ip-checksum"))
    cases.append(verifier(results[2] + ", status-timing: with-valid", fails="the status is ok"))
    log = check(simulator, "header_check", tmp_path, cases)
    chosen = re.findall(r'status-timing: ([a-z-]+)" best', log)
    assert chosen == ["alone", "with-valid", "before-valid", "before-valid", "alone", "with-valid"]


@pytest.mark.parametrize("simulator", VERILOG)
def test_meaning_allows_what_the_standard_does(simulator, tmp_path):
    exact = mapped(
        "request: {valid: s_axis.tvalid, ready: s_axis_tready, fields: {s_axis.tdata: 0-7}}",
        "result: {valid: sending, data: octet, prefix: 1}",
    )
    meaning = exact + "\ncompare: meaning"
    cases = [
        case(meaning, block="sdnv-encode"),
        case(exact, block="sdnv-encode", fails="mismatch.*octet 0 is 0x80"),
        case(meaning, block="sdnv-encode", fault=1, fails="mismatch.*the SDNV at octet 0 decodes to"),
    ]
    check(simulator, "padded_sdnv", tmp_path, cases)


def test_a_block_with_contexts(tmp_path):
    right = mapped(
        "request:",
        "  {valid: s_axis_tvalid, ready: s_axis_tready, last: s_axis_tlast, data: s_axis_tdata, keep: s_axis_tkeep,",
        '   operation: "s_axis_tuser[31:24]", flags: "s_axis_tuser[23:16]", argument: "s_axis_tuser[15:0]"}',
        "limits: {contexts: 4, ranges: 2, max-packet: 64}",
        "compare: meaning",
    )
    cases = [
        case(right, block="snack", count=400),
        case(right.replace("contexts: 4", "contexts: 9"), block="snack", count=400, fails="the status is bad-slot"),
    ]
    env = {"CASES": json.dumps(cases)}
    assert simulate("icarus", "pg_snack", "map_bench", tmp_path, {"CONTEXTS": 4, "RANGES": 2}, env=env)[0] == 0
