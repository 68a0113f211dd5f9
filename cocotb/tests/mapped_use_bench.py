"""The ways to give vectors to a mapped bench, on framed_sum.sv."""

from pathlib import Path

import cocotb
import pytest
from cocotb.clock import Clock

from perigee_cocotb import Bench, Failure, PerigeeError, Predictor, Request, Response, Suite, Vector

MAP = Path(__file__).parent / "cores/framed_sum.yaml"


def start(dut, **options):
    dut.fault.value = 0
    Clock(dut.clk, 10, "ns").start()
    return Bench(dut, map=MAP, **options)


def answered(*requests):
    with Predictor("checksum") as model:
        return [Vector(request, model.predict(request)) for request in requests]


@cocotb.test()
async def one_bench_takes_every_kind_of_suite(dut):
    bench = start(dut, block="checksum", stalls=False)
    assert 0 < (await bench.run(Suite.cases("checksum"))).vectors <= len(list(Suite.cases("checksum")))
    assert (await bench.run(Suite.generate("checksum", count=20, map=MAP))).vectors == 20
    assert (await bench.run(answered(Request(b"abc", argument=7), Request()))).vectors == 2
    with pytest.raises(Failure, match="in the checksum"):
        await bench.run([Vector(Request(b"abc"), Response(b"\0\0"))])


@cocotb.test()
async def a_run_that_cannot_be_made_is_refused(dut):
    with pytest.raises(PerigeeError, match="name the block"):
        await start(dut).run(answered(Request()))
    with pytest.raises(PerigeeError, match="the map names the core's ports"):
        Bench(dut, map=MAP, clock="aclk")
    with pytest.raises(PerigeeError, match=r"absent\.yaml"):
        await Bench(dut, map="absent.yaml").run(Suite.cases("checksum"))
    bench = Bench(dut, map=MAP, block="checksum")
    with pytest.raises(PerigeeError, match="the suite is for crc16, and the bench for checksum"):
        await bench.run(Suite.cases("crc16"))
    with pytest.raises(PerigeeError, match=r"needs 256 on command\[23:16\], which has 8 bits"):
        await bench.run(answered(Request(bytes(254))))
    with pytest.raises(PerigeeError, match="tuser 00010000, and the map has no port"):
        await bench.run(answered(Request(flags=1)))
