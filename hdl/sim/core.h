// The core under test, as the bench sees it. Only core.cpp knows the Verilated
// class, so the bench is compiled once for every core and width.
#pragma once

#include <cstddef>
#include <cstdint>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "lanes are copied as octets");

constexpr size_t kMaxLanes = 64;

// Pointers into the model. tdata and tkeep are little-endian.
struct Ports {
    size_t lanes;
    uint8_t *clk, *rst;
    uint8_t *s_tvalid, *s_tready, *s_tlast;
    void *s_tdata, *s_tkeep;
    uint32_t* s_tuser;
    uint8_t *m_tvalid, *m_tready, *m_tlast;
    void *m_tdata, *m_tkeep;
    uint8_t* m_tuser;
};

// Replaces the core with one whose registers and memories hold random values, or with
// the seed kAllZeros, zeros. No assertion can be expected to hold of those, so assertions
// start off.
constexpr int kAllZeros = 0;
Ports core_power_on(int seed);
void core_assertions_on();
void core_eval();

// Adds every signal to a VCD file, which starts again at each power-on. These do
// nothing unless the core was compiled with PG_WAVES.
void core_dump(const char* path, uint64_t time);
void core_close_dump();

// Defined by the bench, for when the RTL ends the simulation.
[[noreturn]] void core_stopped(const char* rule, const char* file, int line, const char* what);
