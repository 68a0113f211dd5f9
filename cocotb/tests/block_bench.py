"""Runs the block that +block names on its written cases, and on +count generated vectors."""

import time
from pathlib import Path

import cocotb
from cocotb.clock import Clock

from perigee_cocotb import Bench, Suite


@cocotb.test()
async def block(dut):
    name, count = cocotb.plusargs["block"], int(cocotb.plusargs["count"])
    Clock(dut.clk, 10, "ns").start()
    bench, began = Bench(dut), time.process_time()
    results = [await bench.run(suite) for suite in (Suite.cases(name), Suite.generate(name, count=count))]
    assert results[1].vectors == count
    vectors, clocks = sum(r.vectors for r in results), sum(r.clocks for r in results)
    rate = clocks / (time.process_time() - began)
    Path("summary.txt").write_text(f"{vectors} vectors, {clocks} clocks, {rate:.0f} clocks a second")
