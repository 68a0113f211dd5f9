// SplitMix64. The distributions of <random> differ between libraries, and a seed
// has to give the same stimulus everywhere.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

class Random {
public:
    explicit Random(uint64_t seed) : state_(seed) {}

    uint64_t next() {
        uint64_t z = state_ += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        return z ^ z >> 31;
    }

    uint32_t below(uint32_t n) { return (next() >> 32) * n >> 32; }
    bool one_in(uint32_t n) { return below(n) == 0; }

    // From 1 to 2^bits, with small values as well covered as large ones.
    uint32_t scaled(unsigned bits) { return 1 + below(2u << below(bits)); }

    // Fills whole words, so `to` needs room for `octets` rounded up to 8.
    void fill(uint8_t* to, size_t octets) {
        for (size_t i = 0; i < octets; i += 8) {
            const uint64_t word = next();
            std::memcpy(to + i, &word, 8);
        }
    }

private:
    uint64_t state_;
};
