"""Requires the bench to find each fault of faulty_checksum.sv, and none where there is none."""

import re
from random import Random

import cocotb
import pytest
from cocotb.clock import Clock

from perigee_cocotb import Bench, Failure, PerigeeError, Predictor, Request, Vector

FAULTS = {
    "CARRY": "mismatch: vector .*octet . is 0x.*expected .*actual .*request ",
    "UNKEPT_LANES": "mismatch",
    "LATE_TUSER": "mismatch",
    "IDLE_TLAST": "mismatch",
    "EMPTY_LOST": "hang: vector 1,",
    "RESET_IGNORED": "mismatch",
    "STATUS": r"mismatch.*the status is too-long \(130\), expected ok \(0\)",
    "DROPS": "valid-dropped",
    "CHANGES": "unstable",
    "KEEP": "keep",
    "EXTRA": "unsolicited: after vector 200,",
    "WAITS": "hang.*must not wait",
    "X_DATA": r"unknown.*m_axis_tdata\[15:0\] is [01]{7}X[01]{8}",
    "X_STATUS": "unknown.*m_axis_tuser is X",
    "X_VALID": "unknown: after reset.*m_axis_tvalid is X",
    "X_READY": "unknown.*s_axis_tready is X",
    "STALL_IGNORED": "unstable",
}
FOUR_STATES = cocotb.SIM_NAME.startswith("Icarus")


def vectors(count=200):
    random = Random(1)
    with Predictor("checksum") as model:
        for i in range(count):
            request = Request(random.randbytes(i % 41), argument=random.getrandbits(16))
            if i % 7 == 6:
                request = Request(bytes(24))
            yield Vector(request, model.predict(request), reset=i % 40 == 39)


def start(dut):
    Clock(dut.clk, 10, "ns").start()
    return Bench(dut, timeout=300)


@cocotb.test()
async def a_right_core_passes_and_stalls_cost_clocks(dut):
    paced = await start(dut).run(vectors())
    flat_out = await Bench(dut, stalls=False).run(vectors())
    assert paced.vectors == flat_out.vectors == 200
    assert flat_out.clocks < paced.clocks


@cocotb.test()
@cocotb.parametrize(fault=[fault for fault in FAULTS if FOUR_STATES or not fault.startswith("X_")])
async def a_fault_is_found(dut, fault):
    dut.fault.value = list(FAULTS).index(fault) + 1
    # EMPTY_LOST gets only the empty vector, so that no later response can stand in for the lost one.
    with pytest.raises(Failure, match=re.compile(FAULTS[fault], re.DOTALL)):
        await start(dut).run(vectors(1 if fault == "EMPTY_LOST" else 200))


@cocotb.test()
async def a_run_that_cannot_be_made_is_refused(dut):
    dut.fault.value = 0
    with pytest.raises(PerigeeError, match="no vectors"):
        await start(dut).run([])
    with pytest.raises(PerigeeError, match="has no port out_tdata"):
        Bench(dut, responses="out")
    with pytest.raises(PerigeeError, match="s_axis_tuser has 32 bits, and must have 8"):
        Bench(dut, responses="s_axis")
