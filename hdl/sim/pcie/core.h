// The card, as its surroundings see it. Only core.cpp knows the Verilated class, so
// the rest is compiled once for every set of parameters.
#pragma once

#include <cstdint>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are copied as octets");

struct WindowPorts {
    uint8_t &awvalid, &awready, &wvalid, &wready, &wstrb, &bvalid, &bready, &bresp;
    uint8_t &arvalid, &arready, &rvalid, &rready, &rresp;
    uint16_t &awaddr, &araddr;
    uint32_t &wdata, &rdata;
};

struct AddressPorts {
    uint8_t &valid, &ready, &len, &size, &burst;
    uint64_t& addr;
};

struct ReadPorts {
    AddressPorts ar;
    uint8_t &rvalid, &rready, &rresp, &rlast;
    uint64_t& rdata;
};

struct WritePorts {
    AddressPorts aw;
    uint8_t &wvalid, &wready, &wstrb, &wlast, &bvalid, &bready, &bresp;
    uint64_t& wdata;
};

struct Ports {
    uint8_t &clk, &rst, &irq;
    WindowPorts window;
    ReadPorts reads;
    WritePorts writes;
};

// Makes a card whose registers and memories hold random values. No assertion can be
// expected to hold of those, so assertions start off.
Ports core_power_on(int seed);
void core_assertions_on();
void core_eval();

// Writes the counts of line coverage since core_assertions_on, if the card keeps any.
void core_save_counts(const char* path);

// Ends the simulation because the card broke a rule.
[[noreturn]] void violation(const char* format, ...);
