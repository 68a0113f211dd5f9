"""Scores a checksum core on the written cases and on generated vectors."""

import cocotb
from cocotb.clock import Clock

from perigee_cocotb import Bench, Suite


@cocotb.test()
async def checksum(dut):
    Clock(dut.clk, 10, "ns").start()
    bench = Bench(dut)
    await bench.run(Suite.cases("checksum"))
    await bench.run(Suite.generate("checksum", seed=7, count=100))
