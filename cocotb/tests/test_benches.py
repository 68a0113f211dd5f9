import pytest

from simulators import simulate


@pytest.mark.parametrize(
    ("top", "bench"),
    [("pg_checksum", "suite_bench"), ("pg_snack", "predictor_bench"), ("renamed_checksum", "renamed_bench")],
)
def test_a_right_core_passes(top, bench, tmp_path):
    assert simulate("icarus", top, bench, tmp_path)[0] == 0


@pytest.mark.parametrize("simulator", ["icarus", pytest.param("verilator", marks=pytest.mark.full)])
def test_every_planted_fault_is_found(simulator, tmp_path):
    assert simulate(simulator, "faulty_checksum", "fault_bench", tmp_path)[0] == 0


@pytest.mark.parametrize(("fault", "words"), [(1, "mismatch: vector"), (13, "unknown: vector 1")])
def test_a_fault_fails_the_users_test(fault, words, tmp_path):
    failed, log = simulate("icarus", "faulty_checksum", "suite_bench", tmp_path, plusargs=[f"+fault={fault}"])
    assert failed == 1
    assert words in log


def test_the_predictor_finds_a_table_that_is_too_small(tmp_path):
    failed, log = simulate("icarus", "pg_snack", "predictor_bench", tmp_path, {"RANGES": 2})
    assert failed == 1
    assert "the status is table-full (140), expected ok (0)" in log
