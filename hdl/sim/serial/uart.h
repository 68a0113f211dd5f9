// The host's UART, 8N1. It shares nothing with the card's, and its bits may last any
// fraction of the card's clocks.
#pragma once

#include <cstdint>

// Times count this many to a clock.
constexpr int64_t kClock = 1 << 16;

class Transmitter {
public:
    explicit Transmitter(int64_t bit) : bit_(bit) {}

    bool idle() const { return bits_ == 0; }
    void start(uint8_t octet) { bits_ = 1 << 9 | octet << 1; }

    // Returns the level for one clock. What is left of a bit's time carries over to
    // the next octet, so a stream keeps the exact rate.
    bool clock() {
        if (idle()) return true;
        const bool level = bits_ & 1;
        if ((elapsed_ += kClock) >= bit_) {
            elapsed_ -= bit_;
            bits_ >>= 1;
        }
        return level;
    }

private:
    const int64_t bit_;
    int64_t elapsed_ = 0;
    unsigned bits_ = 0;
};

class Receiver {
public:
    static constexpr int kNothing = -1;

    explicit Receiver(int64_t bit) : bit_(bit) {}

    bool idle() const { return left_ == 0; }

    // Takes the level for one clock, and returns the octet that it completes. Like a
    // terminal driver, it passes on an octet that lacks its stop bit.
    int clock(bool level) {
        const bool fell = earlier_ && !level;
        earlier_ = level;
        if (idle()) {
            if (fell) left_ = 10, until_ = bit_ / 2 - kClock;
            return kNothing;
        }
        if ((until_ -= kClock) > 0) return kNothing;
        until_ += bit_;
        if (--left_ == 0) return octet_;
        if (left_ == 9 && level) left_ = 0;
        octet_ = octet_ >> 1 | level << 7;
        return kNothing;
    }

private:
    const int64_t bit_;
    int64_t until_ = 0;
    unsigned left_ = 0;
    uint8_t octet_ = 0;
    bool earlier_ = true;
};
