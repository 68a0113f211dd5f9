import contextlib
import json
from importlib.resources import files

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalogue import BLOCKS
from perigee_cocotb import Flag, Op, PerigeeError, Predictor, Request, Response, Status, Suite, Vector
from perigee_cocotb._coremap import parse_map
from perigee_cocotb._suite import parse_vector
from simulators import ROOT

HEADER = "format: perigee-vectors\nversion: 1\nblock: snack\nparameters: {contexts: 4}\nvectors:\n"


def test_the_installed_package_is_typed():
    assert files("perigee_cocotb").joinpath("py.typed").is_file()


def test_names_and_numbers_are_read_on_each_iteration(tmp_path):
    path = tmp_path / "a suite.yaml"
    path.write_text(
        HEADER + "- {name: é, op: report, flags: [long, 0x80], argument: 3, request: 28, status: no-context}\n"
        "- {op: 77, reset: true, status: 99, response: '0001'}\n"
    )
    suite = Suite.load(path)
    assert (suite.block, suite.contexts, suite.ranges) == ("snack", 4, 16)
    expected = [
        Vector(Request(b"\x28", Op.REPORT, Flag.LONG | 0x80, 3), Response(b"", Status.NO_CONTEXT), "é"),
        Vector(Request(op=77), Response(b"\x00\x01", 99), "vector 2", reset=True),
    ]
    assert list(suite) == list(suite) == expected


@pytest.mark.parametrize("block", BLOCKS)
def test_the_predictor_agrees_with_the_suites(block):
    for suite in Suite.cases(block), Suite.generate(block, seed=3, count=300, contexts=3, ranges=2):
        with Predictor(block, contexts=suite.contexts, ranges=suite.ranges) as model:
            vectors = list(suite)
            assert vectors
            for vector in vectors:
                if vector.reset:
                    model.reset()
                assert model.predict(vector.request) == vector.response, vector.name


def test_a_bad_line_late_in_a_file_is_not_taken_for_its_end(tmp_path):
    path = tmp_path / "cut.jsonl"
    header = '{"format":"perigee-vectors","version":1,"block":"checksum"}\n'
    path.write_text(header + '{"response":"ffff"}\n' * 5000 + '{"requ')
    with pytest.raises(PerigeeError, match=r"cut\.jsonl:5002:"):
        list(Suite.load(path))


def test_bad_input_is_named(tmp_path):
    with pytest.raises(PerigeeError, match=r"absent\.yaml"):
        Suite.load(tmp_path / "absent.yaml")
    with pytest.raises(PerigeeError, match="not a regular file"):
        Suite.load(tmp_path)
    with pytest.raises(PerigeeError, match='no block is named "crc"'):
        Predictor("crc")
    with pytest.raises(ValueError, match="argument is 65536"):
        Request(argument=65536)


def test_a_request_of_any_length_is_answered_until_the_predictor_is_closed():
    with Predictor("checksum") as model:
        assert model.predict(Request(bytes(1 << 20))).status == Status.TOO_LONG
    with pytest.raises(PerigeeError, match="closed"):
        model.reset()


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (None, "set PERIGEE"),
        ("exit 3", "ended with status 3"),
        ("echo perigee-predict 2 checksum", "not version 1"),
        ("echo perigee-predict 1 checksum; read line; echo response 00 f", "not version 1"),
        ("echo perigee-predict 1 checksum; echo out of memory >&2; exit 2", "out of memory"),
    ],
)
def test_a_missing_or_broken_program_is_named(script, words, tmp_path, monkeypatch):
    program = tmp_path / "perigee"
    if script:
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)
    monkeypatch.setenv("PERIGEE", str(program))
    with pytest.raises(PerigeeError, match=words):
        Predictor("checksum").predict(Request())


@settings(derandomize=True, database=None, deadline=None)
@given(
    st.sampled_from(["name", "reset", "op", "flags", "argument", "request", "status", "response"]),
    st.recursive(st.none() | st.integers() | st.text(), st.lists, max_leaves=3),
)
def test_any_value_gives_a_vector_or_a_clear_error(key, value):
    fields = dict(name="", reset=False, op=0, flags=[], argument=0, request="", status="ok", response="")
    with contextlib.suppress(PerigeeError):
        assert 0 <= parse_vector(json.dumps(fields | {key: value})).request.tuser < 1 << 32


def write_map(folder, keys):
    path = folder / "core.yaml"
    path.write_text(f"format: perigee-core\nversion: 1\n{keys}\n")
    return path


def test_a_map_bounds_each_kind_of_suite(tmp_path, caplog):
    path = write_map(tmp_path, "request: {valid: v, last: l, data: d}\nlimits: {max-packet: 12}")
    generated = list(Suite.generate("checksum", count=300, map=path, width=32))
    assert len(generated) == 300
    assert {(len(vector.request.data), vector.request.argument) for vector in generated} == {(4, 0), (8, 0), (12, 0)}
    assert not caplog.text

    cases = list(Suite.cases("checksum", map=path, width=32))
    assert 0 < len(cases) < len(list(Suite.cases("checksum")))
    assert "leave out" in caplog.text
    assert list(Suite.load(ROOT / "vectors/cases/checksum.yaml", map=path, width=32)) == cases

    list(Suite.generate("checksum", count=1, map=path))
    assert "8 bits are assumed" in caplog.text


def test_a_maps_contexts_take_the_place_of_the_default(tmp_path):
    path = write_map(tmp_path, "limits: {contexts: 4}")
    suite = Suite.generate("snack", ranges=3, map=path)
    assert (suite.contexts, suite.ranges) == (4, 3)
    with pytest.raises(PerigeeError, match="--contexts is 5"):
        Suite.generate("snack", contexts=5, map=path)
    with pytest.raises(PerigeeError, match="path is empty"):
        Suite.cases("snack", map="")


@settings(derandomize=True, database=None, deadline=None)
@given(
    st.sampled_from(["ports", "ties", "request", "result", "no_clock"]),
    st.recursive(
        st.none() | st.integers() | st.text(max_size=3),
        lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["name", "port", "slice", "valid"]), inner),
        max_leaves=5,
    ),
)
def test_any_value_gives_a_map_or_a_clear_error(key, value):
    keys = dict(no_clock=False, no_reset=False, active_low=False, meaning=False) | {key: value}
    resolved = dict(format="perigee-resolved-map", block="crc16", has_contexts=False, gives_checksum=True, map=keys)
    with contextlib.suppress(PerigeeError):
        assert parse_map(json.dumps(resolved | {"version": 1})).block == "crc16"
    with pytest.raises(PerigeeError, match="not version 1"):
        parse_map(json.dumps(resolved | {"version": 2}))
