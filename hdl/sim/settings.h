// What a run puts around its requests. harness.Options in Go is the other end.
#pragma once

#include <cstddef>
#include <cstdint>

struct Settings {
    // The bits of harness.Stimulus.
    enum Stimulus : uint32_t {
        kIdleBeats = 1 << 0,
        kBackPressure = 1 << 1,
        kJunk = 1 << 2,
        kNoise = 1 << 3,
        kResets = 1 << 4,
        kRandomPowerOn = 1 << 5,
        kBackToBack = 1 << 6,
        kPromptStart = 1 << 7,
    };

    uint64_t seed;
    uint32_t without;   // the stimuli that are left out
    size_t max_junk;    // octets
    uint32_t patience;  // clocks with no beat that make a hang

    bool has(Stimulus stimulus) const { return !(without & stimulus); }
};
