"""Runs a core under each of the cases that CASES lists, and requires each to end as it says."""

import json
import os
import re
from pathlib import Path

import cocotb
import pytest
from cocotb.clock import Clock

from perigee_cocotb import Bench, Failure, PerigeeError, Suite

CASES = json.loads(os.environ["CASES"])


@cocotb.test()
@cocotb.parametrize(number=range(len(CASES)))
async def a_case(dut, number):
    case = CASES[number]
    if case["clock"]:
        Clock(dut[case["clock"]], 10, "ns").start()
    if hasattr(dut, "fault"):
        dut.fault.value = case["fault"]
    path = None if case["map"] is None else Path(f"map-{number}.yaml")
    if path:
        path.write_text(case["map"])
    suite = Suite.generate(case["block"], count=case["count"])
    if case["fails"]:
        with pytest.raises((Failure, PerigeeError), match=re.compile(case["fails"], re.DOTALL)):
            await Bench(dut, map=path, timeout=1000).run(suite)
    else:
        result = await Bench(dut, map=path, timeout=1000).run(suite)
        assert result.vectors == case["count"]
