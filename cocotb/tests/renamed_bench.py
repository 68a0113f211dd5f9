import cocotb
from cocotb.clock import Clock

from perigee_cocotb import Bench, Suite


@cocotb.test()
async def other_names(dut):
    Clock(dut.aclk, 10, "ns").start()
    bench = Bench(dut, clock="aclk", reset="aresetn", reset_active_low=True, requests="in", responses="out")
    assert (await bench.run(Suite.generate("checksum", count=5))).vectors == 5
