"""Sends a snack core stimulus of its own, and asks the model what to expect."""

import random
import struct

import cocotb
from cocotb.clock import Clock

from perigee_cocotb import Bench, Flag, Op, Predictor, Request, Vector


def lossy_link():
    yield Request(struct.pack(">IH", 0, 1000), Op.OPEN)
    for start in random.sample(range(0, 40_000, 1000), 30):
        yield Request(struct.pack(">II", start, start + 1000), Op.SEGMENT)
        yield Request(bytes([40]), Op.REPORT, Flag.LONG)


@cocotb.test()
async def snack(dut):
    Clock(dut.clk, 10, "ns").start()
    with Predictor("snack") as model:
        await Bench(dut).run(Vector(request, model.predict(request)) for request in lossy_link())
