// Records a span of clocks: the ports for Go, and every signal in a VCD file.
#pragma once

#include "channel.h"
#include "core.h"

// Ends the run, since nothing after the span is wanted.
[[noreturn]] void trace_ended();

struct Trace {
    uint64_t from = 1, to = 0;  // inclusive
    const char* vcd = "";

    bool covers(uint64_t clock) const { return clock <= to && clock >= from; }

    // The layout is that of readSample in internal/hw/harness/wire.go.
    void before_edge(Channel& channel, const Ports& p, uint64_t clock) const {
        const uint8_t bits = *p.rst | *p.s_tvalid << 1 | *p.s_tready << 2 | *p.s_tlast << 3 | *p.m_tvalid << 4 |
                             *p.m_tready << 5 | *p.m_tlast << 6;
        Stamps words = {clock, 0, 0, *p.s_tuser | uint64_t{*p.m_tuser} << 32};
        std::memcpy(&words.last_in, p.s_tkeep, (p.lanes + 7) / 8);
        std::memcpy(&words.first_out, p.m_tkeep, (p.lanes + 7) / 8);
        uint8_t data[2 * kMaxLanes];
        std::memcpy(data, p.s_tdata, p.lanes);
        std::memcpy(data + p.lanes, p.m_tdata, p.lanes);
        channel.report(Channel::kSample, bits, words, data, 2 * p.lanes);
        if (*vcd) core_dump(vcd, 10 * clock - 5);
    }

    // Clock n rises at 10n ns, so a report's clocks are easy to find in a viewer.
    void after_edge(uint64_t clock) const {
        if (*vcd) core_dump(vcd, 10 * clock);
        if (clock == to) trace_ended();
    }
};
