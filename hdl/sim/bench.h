// Drives requests into the core and pairs each with its response.
#pragma once

#include <csignal>
#include <deque>

#include "channel.h"
#include "core.h"
#include "monitor.h"
#include "pacing.h"
#include "random.h"
#include "settings.h"
#include "trace.h"

class Bench {
public:
    Bench(Channel& channel, Settings settings, Trace trace)
        : channel_(channel),
          random_(settings.seed),
          pacing_(random_.next(), settings),
          settings_(settings),
          trace_(trace) {}

    void run() {
        power_on();
        for (;;) {
            Request& request = recent_[received_ % kRecent];
            const Channel::Command command = channel_.receive(request);
            if (command == Channel::kFinish) break;
            if (command == Channel::kRequest) {
                ++received_;
                send(request);
            } else if (received_ > 0) {
                drain(kQuietBeforeReset);
                interrupt();
            }
        }
        drain(kQuietAtEnd);
        if (received_ > 0) {  // so that a suite without resets also meets one
            interrupt();
            drain(kQuietBeforeReset);
        }
    }

    uint64_t clock() const { return clock_; }
    uint64_t last_move() const { return last_move_; }
    bool in_junk() const { return reset_at_ != kNever; }
    bool in_exchange() const { return !flights_.empty() && !in_junk(); }

    // Set by every clock, for the watchdog to clear.
    volatile std::sig_atomic_t alive = 1;

private:
    static constexpr uint64_t kNever = ~uint64_t{0};
    static constexpr size_t kRecent = 8;
    static constexpr size_t kMaxInFlight = 4096;  // as in internal/hw/harness
    static constexpr uint32_t kQuietBeforeReset = 64, kQuietAtEnd = 2048;
    static constexpr uint32_t kRest = 32;  // clocks before a request that is not to come at once
    static constexpr uint32_t kProbe = 1 << 12;

    // A request from the offer of its first beat until both packets have ended.
    struct Flight {
        size_t length;
        Stamps stamps;  // zero until they happen
    };

    void power_on() {
        const int seed = 1 + random_.below(0x7ffffffe);
        ports_ = core_power_on(settings_.has(Settings::kRandomPowerOn) ? seed : kAllZeros);
        drive_garbage();
        *ports_.s_tvalid = random_.one_in(2) && settings_.has(Settings::kRandomPowerOn);
        *ports_.rst = 1;
        *ports_.clk = 1;  // so that the reset has a falling edge too
        core_eval();
        reset();
        core_assertions_on();
    }

    // A source on the same synchronous reset still shows its beat at the first edge.
    void reset() {
        *ports_.rst = 1;
        for (uint32_t n = random_.one_in(4) ? 2 + random_.below(4) : 1; n > 0; --n) {
            *ports_.m_tready = random_.one_in(2);
            fall();
            rise();
            drive_garbage();
        }
        *ports_.rst = 0;
        flights_.clear();
        response_.clear();
        monitor_.reset();
        stuck_ = 0;
        just_reset_ = true;
    }

    // Resets the core in the middle of junk, whose responses only have to keep the rules.
    void interrupt() {
        if (!settings_.has(Settings::kResets)) return power_on();
        if (!settings_.has(Settings::kJunk)) return reset();
        if (random_.one_in(8)) return power_on();
        do {
            reset_at_ = clock_ + random_.scaled(9);
            dammed_ = random_.one_in(3) && settings_.has(Settings::kBackPressure);
            while (clock_ < reset_at_) send(junk());
            reset();
        } while (random_.one_in(4));
        reset_at_ = kNever;
        dammed_ = false;
    }

    // Recent requests reach deep into the core, where random ones would be refused
    // at the door. Random lengths put even one-beat operations in mid-packet.
    const Request& junk() {
        const Request& recent = recent_[random_.below(std::min<uint64_t>(received_, kRecent))];
        if (!random_.one_in(4) || !settings_.has(Settings::kNoise)) return recent;
        const size_t length = std::min<size_t>(random_.below(8 * ports_.lanes), settings_.max_junk);
        noise_.user = recent.user;
        noise_.data.resize(length + 8);
        random_.fill(noise_.data.data(), length);
        noise_.data.resize(length);
        return noise_;
    }

    void send(const Request& request) {
        while (flights_.size() >= kMaxInFlight) idle();
        if (!settings_.has(just_reset_ ? Settings::kPromptStart : Settings::kBackToBack)) pause(kRest);
        just_reset_ = false;
        const size_t length = request.data.size();
        for (size_t at = 0; at == 0 || at < length; at += ports_.lanes) {
            pause(pacing_.gap(at == 0));
            if (at == 0) flights_.push_back({length, {}});
            drive_beat(request, at);
            do {
                if (clock_ >= reset_at_) return;
            } while (!tick());
        }
    }

    // Waits for every response, and then watches for one too many.
    void drain(uint32_t quiet) {
        while (!flights_.empty()) idle();
        while (quiet-- > 0) idle();
    }

    // Idles, but not past the end of junk.
    void pause(uint32_t clocks) {
        for (; clocks > 0 && clock_ < reset_at_; --clocks) idle();
    }

    void idle() {
        drive_garbage();
        tick();
    }

    void drive_garbage() {
        uint8_t data[kMaxLanes];
        random_.fill(data, ports_.lanes);
        const uint64_t bits = random_.next();
        drive(false, data, random_.next() & keep_mask(ports_.lanes), bits >> 63, bits);
    }

    void drive_beat(const Request& request, size_t at) {
        const size_t left = request.data.size() - at;
        const uint32_t user = at == 0 ? request.user : random_.next();
        if (left >= ports_.lanes) return drive(true, &request.data[at], keep_mask(ports_.lanes), left == ports_.lanes, user);
        uint8_t data[kMaxLanes];
        random_.fill(data, ports_.lanes);
        std::copy_n(request.data.begin() + at, left, data);
        drive(true, data, keep_mask(left), true, user);
    }

    void drive(bool valid, const uint8_t* data, uint64_t keep, bool last, uint32_t user) {
        *ports_.s_tvalid = valid;
        *ports_.s_tlast = last;
        *ports_.s_tuser = user;
        std::memcpy(ports_.s_tdata, data, ports_.lanes);
        std::memcpy(ports_.s_tkeep, &keep, (ports_.lanes + 7) / 8);
    }

    void fall() {
        ++clock_;
        alive = 1;
        *ports_.clk = 0;
        core_eval();
        if (trace_.covers(clock_)) trace_.before_edge(channel_, ports_, clock_);
    }

    void rise() {
        *ports_.clk = 1;
        core_eval();
        if (trace_.covers(clock_)) trace_.after_edge(clock_);
    }

    // Runs one clock, and returns whether the core took a request's beat.
    bool tick() {
        *ports_.m_tready = !dammed_ && (pacing_.ready(monitor_.stalled()) || stuck_ > settings_.patience);
        fall();
        const bool taken = *ports_.s_tvalid && *ports_.s_tready;
        const Monitor::Beat* beat = monitor_.sample(ports_, !flights_.empty() && !flights_.front().stamps.last_out);
        if (taken) {
            Stamps& stamps = flights_.back().stamps;
            if (!stamps.first_in) stamps.first_in = clock_;
            if (*ports_.s_tlast) stamps.last_in = clock_;
        }
        if (beat) collect(*beat);
        watch(taken || beat);
        if (taken || beat) {
            last_move_ = clock_;
            pacing_.moved(taken, beat);
            retire();
        }
        rise();
        return taken;
    }

    void collect(const Monitor::Beat& beat) {
        Flight& flight = flights_.front();
        if (!flight.stamps.first_out) flight.stamps.first_out = clock_;
        response_.insert(response_.end(), beat.data, beat.data + beat.octets);
        // A cut-through block may send much before it finds an error: at the most,
        // an eight-octet value for each octet of SDNV.
        const size_t limit = 0xffff + 8 * flight.length;
        if (response_.size() > limit) violation("endless", "the response has passed %zu octets without m_axis_tlast", limit);
        if (beat.last) {
            flight.stamps.last_out = clock_;
            status_ = beat.user;
        }
    }

    // Once patience has run out, tready is forced high, to tell a core that waits for it from a dead one.
    void watch(bool moved) {
        if (moved && stuck_ > settings_.patience && pacing_.awaits_valid()) {
            violation("waits-for-ready", "the core moved only once m_axis_tready was high; m_axis_tvalid must not wait for it");
        }
        stuck_ = moved || flights_.empty() ? 0 : stuck_ + 1;
        if (stuck_ > settings_.patience + kProbe) {
            violation("hang", "no beat has moved for %u clocks: %s", stuck_ - 1,
                      !flights_.front().stamps.last_in ? "s_axis_tready stays low"
                      : response_.empty()              ? "the request was taken, but no response comes"
                                                       : "the response stops before its last beat");
        }
    }

    void retire() {
        const Stamps& stamps = flights_.front().stamps;
        if (!stamps.last_in || !stamps.last_out) return;
        if (!in_junk()) channel_.report(Channel::kResponse, status_, stamps, response_.data(), response_.size());
        response_.clear();
        flights_.pop_front();
    }

    Channel& channel_;
    Random random_;
    Pacing pacing_;
    const Settings settings_;
    const Trace trace_;
    Monitor monitor_;
    Ports ports_{};

    uint64_t clock_ = 0, last_move_ = 0;
    uint32_t stuck_ = 0;  // clocks without a handshake while a response is owed
    std::deque<Flight> flights_;
    std::vector<uint8_t> response_;
    uint8_t status_ = 0;

    Request recent_[kRecent], noise_;
    uint64_t received_ = 0;
    uint64_t reset_at_ = kNever;  // the clock that ends the junk
    bool dammed_ = false;         // the junk's responses are left in the core
    bool just_reset_ = false;     // no request has followed the last reset
};
