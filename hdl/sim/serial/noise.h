// The faults of one direction of the line.
#pragma once

#include <cstdint>

#include "../random.h"

class Noise {
public:
    // Each fault strikes one octet in so many, or none for zero.
    struct Rates {
        uint32_t lose, damage, insert, burst, glitch;
    } rates{};
    uint64_t octets = 0, faults = 0;

    Noise(uint64_t seed, uint32_t bit_clocks) : random_(seed), bit_clocks_(bit_clocks) {}

    // Gives `put` what becomes of an octet.
    template <class Put>
    void pass(uint8_t octet, Put put) {
        octets++;
        if (strikes(rates.glitch)) {
            glitch_clocks_ = 1 + random_.below(2 * bit_clocks_);
            glitch_ends_in_ = glitch_clocks_ + random_.below(10 * bit_clocks_);
        }
        if (strikes(rates.burst)) burst_ = random_.scaled(7), burst_loses_ = random_.one_in(2);
        if (burst_) {
            burst_--;
            if (!burst_loses_) put(junk());
            return;
        }
        if (strikes(rates.insert)) put(junk());
        if (strikes(rates.damage)) octet ^= random_.one_in(2) ? 1 << random_.below(8) : 1 + random_.below(255);
        if (!strikes(rates.lose)) put(octet);
    }

    // Returns the level that the far end sees for one clock.
    bool clock(bool level) { return glitch_ends_in_ && --glitch_ends_in_ < glitch_clocks_ ? !level : level; }

private:
    bool strikes(uint32_t rate) {
        const bool struck = rate && random_.one_in(rate);
        faults += struck;
        return struck;
    }

    // Zeros are common, since they end frames.
    uint8_t junk() { return random_.one_in(4) ? 0 : random_.below(256); }

    Random random_;
    const uint32_t bit_clocks_;
    uint32_t burst_ = 0, glitch_clocks_ = 0, glitch_ends_in_ = 0;
    bool burst_loses_ = false;
};
