// Decides when the source idles and when the sink stalls.
//
// A regime lasts for a number of beats, not of clocks, so a core that deadlocks
// under one stays deadlocked and is reported.
#pragma once

#include "random.h"
#include "settings.h"

class Pacing {
public:
    Pacing(uint64_t seed, const Settings& settings)
        : random_(seed), idles_(settings.has(Settings::kIdleBeats)), stalls_(settings.has(Settings::kBackPressure)) {
        if (varies()) change();
    }

    // The idle clocks to put before a request's beat.
    uint32_t gap(bool first) {
        switch (source_) {
        case Source::kFull: return 0;
        case Source::kLight: return random_.one_in(8);
        case Source::kHeavy: return random_.below(4);
        case Source::kSpaced: return first ? random_.below(24) : 0;
        case Source::kPauses: return random_.one_in(32) ? random_.scaled(7) : 0;
        }
        return 0;
    }

    // m_axis_tready for this clock. `offered`: the last clock left a beat waiting.
    bool ready(bool offered) {
        switch (sink_) {
        case Sink::kFull: return true;
        case Sink::kLight: return !random_.one_in(8);
        case Sink::kHeavy: return random_.one_in(3);
        case Sink::kAfterValid: return offered;
        case Sink::kDam: return dam();
        }
        return true;
    }

    // Whether tready is being held back until tvalid rises.
    bool awaits_valid() const { return sink_ == Sink::kAfterValid; }

    // Records the handshakes of a clock in which there was one.
    void moved(bool request, bool response) {
        if (request) blocked_ = 0;
        if (beats_left_ > 0) --beats_left_;
        const bool may_end = response || (sink_ != Sink::kAfterValid && sink_ != Sink::kDam);
        if (varies() && beats_left_ == 0 && may_end) change();
    }

private:
    enum class Source { kFull, kLight, kHeavy, kSpaced, kPauses };
    enum class Sink { kFull, kLight, kHeavy, kAfterValid, kDam };

    static constexpr uint32_t kLongestStall = 1 << 14;

    bool varies() const { return idles_ || stalls_; }

    void change() {
        static constexpr struct {
            Source source;
            Sink sink;
        } kRegimes[] = {
            {Source::kFull, Sink::kFull},    {Source::kFull, Sink::kFull},   {Source::kFull, Sink::kFull},
            {Source::kLight, Sink::kLight},  {Source::kLight, Sink::kFull},  {Source::kFull, Sink::kLight},
            {Source::kHeavy, Sink::kHeavy},  {Source::kHeavy, Sink::kFull},  {Source::kFull, Sink::kHeavy},
            {Source::kSpaced, Sink::kFull},  {Source::kSpaced, Sink::kLight}, {Source::kPauses, Sink::kLight},
            {Source::kFull, Sink::kDam},     {Source::kLight, Sink::kDam},   {Source::kFull, Sink::kAfterValid},
            {Source::kLight, Sink::kAfterValid},
        };
        const auto& regime = kRegimes[random_.below(sizeof kRegimes / sizeof *kRegimes)];
        source_ = idles_ ? regime.source : Source::kFull;
        sink_ = stalls_ ? regime.sink : Sink::kFull;
        beats_left_ = 4 * random_.scaled(8);
        close_dam();
    }

    // Stalls until the core has stopped taking requests, which brings a queue of
    // any depth to the brim, and then lets some or all of it out.
    bool dam() {
        if (stall_left_ > 0 && blocked_++ < patience_) {
            --stall_left_;
            return false;
        }
        stall_left_ = 0;
        if (--open_left_ == 0) close_dam();
        return true;
    }

    void close_dam() {
        stall_left_ = kLongestStall;
        blocked_ = 0;
        patience_ = 4 + random_.scaled(6);
        open_left_ = random_.scaled(9);
    }

    Random random_;
    const bool idles_, stalls_;
    Source source_ = Source::kFull;
    Sink sink_ = Sink::kFull;
    uint32_t beats_left_ = 0;
    uint32_t stall_left_ = 0, open_left_ = 0;
    uint32_t blocked_ = 0, patience_ = 0;  // clocks since a request's beat was taken, and their limit
};
