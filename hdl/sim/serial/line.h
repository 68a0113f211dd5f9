// The card and its line, from octets that the host wrote to octets that it may read.
#pragma once

#include <cstdint>
#include <deque>
#include <string>

#include "card.h"
#include "noise.h"
#include "uart.h"

class Line {
public:
    Noise to_card, to_host;
    uint64_t clocks = 0;
    std::string output;

    Line(uint64_t seed, int64_t bit, uint64_t latency, uint64_t patience)
        : to_card(2 * seed, bit / kClock), to_host(2 * seed + 1, bit / kClock),
          transmitter_(bit), receiver_(bit), latency_(latency), patience_(patience) {}

    size_t backlog() const { return input_.size(); }
    void send(uint8_t octet) { input_.push_back(octet); }

    // Nothing is on its way, and the card has had time to say whatever it will.
    bool asleep() const { return input_.empty() && delayed_.empty() && clocks - active_at_ > patience_; }

    void clock(bool rst = false) {
        while (transmitter_.idle() && sending_.empty() && !input_.empty()) {
            to_card.pass(input_.front(), [&](uint8_t octet) { sending_.push_back(octet); });
            input_.pop_front();
        }
        if (transmitter_.idle() && !sending_.empty()) {
            transmitter_.start(sending_.front());
            sending_.pop_front();
        }

        const int heard = receiver_.clock(to_host.clock(card_clock(rst, to_card.clock(transmitter_.clock()))));
        clocks++;
        if (rst || !transmitter_.idle() || !receiver_.idle()) active_at_ = clocks;

        if (heard != Receiver::kNothing) to_host.pass(heard, [&](uint8_t octet) { delayed_.push_back({clocks + latency_, octet}); });
        for (; !delayed_.empty() && delayed_.front().due <= clocks; delayed_.pop_front()) {
            if (output.size() < kOverrun) output.push_back(delayed_.front().octet);
        }
    }

private:
    // As with a real port, octets that nobody reads are lost in the end.
    static constexpr size_t kOverrun = 1 << 16;

    struct Delayed {
        uint64_t due;
        uint8_t octet;
    };

    Transmitter transmitter_;
    Receiver receiver_;
    const uint64_t latency_, patience_;
    uint64_t active_at_ = 0;
    std::deque<uint8_t> input_, sending_;
    std::deque<Delayed> delayed_;
};
