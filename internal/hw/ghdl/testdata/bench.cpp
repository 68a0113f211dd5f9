// Drives the designs as bench.vhd does. Its top prints their probes as "sample" rises.
#include <cinttypes>
#include <cstdio>

#include "Vbench.h"

int main() {
    Verilated::randReset(2);
    Verilated::randSeed(1);
    Verilated::assertOn(false);
    Vbench top;
    const auto sample = [&top] {
        top.eval();
        top.sample = 1;
        top.eval();
        top.sample = 0;
    };
    top.clk = 0;
    top.rst = 0;
    top.a = 0;
    top.b = 0;
    top.sample = 0;
    top.eval();
    Verilated::assertOn(true);
    int rst;
    while (std::scanf("%d %" SCNx64 " %" SCNx64, &rst, &top.a, &top.b) == 3) {
        top.rst = rst;
        sample();
        top.clk = 1;
        sample();
        top.clk = 0;
        top.eval();
    }
}
