// Checks the stream rules on m_axis.
#pragma once

#include <cinttypes>
#include <cstring>

#include "core.h"

// Reports a broken rule and ends the run.
[[noreturn]] void violation(const char* rule, const char* format, ...) __attribute__((format(printf, 2, 3)));

// tkeep for a beat of that many octets.
inline uint64_t keep_mask(size_t octets) { return octets < 64 ? (uint64_t{1} << octets) - 1 : ~uint64_t{0}; }

class Monitor {
public:
    struct Beat {
        uint8_t data[kMaxLanes];
        uint64_t keep;
        size_t octets;
        bool last;
        uint8_t user;
    };

    // Looks at the ports just before a rising edge, and returns the beat that the
    // edge takes, if any. `owed`: a request that has been offered lacks its response.
    const Beat* sample(const Ports& ports, bool owed) {
        if (!*ports.m_tvalid) {
            if (stalled_) violation("valid-dropped", "m_axis_tvalid fell before m_axis_tready took the beat");
            return nullptr;
        }
        uint64_t keep = 0;
        std::memcpy(&keep, ports.m_tkeep, (ports.lanes + 7) / 8);
        if (!owed) refuse_surplus(ports, keep);
        if (stalled_) {
            check_stable(ports, keep);
        } else {
            check_keep(keep, keep_mask(ports.lanes), *ports.m_tlast);
            beat_.keep = keep;
            beat_.octets = keep ? 64 - __builtin_clzll(keep) : 0;
            beat_.last = *ports.m_tlast;
            beat_.user = *ports.m_tuser;
            std::memcpy(beat_.data, ports.m_tdata, ports.lanes);
        }
        stalled_ = !*ports.m_tready;
        if (stalled_) return nullptr;
        if (first_) opening_ = beat_;
        answered_ = true;
        first_ = beat_.last;
        return &beat_;
    }

    bool stalled() const { return stalled_; }

    void reset() {
        stalled_ = false;
        first_ = true;
        answered_ = false;
    }

private:
    [[noreturn]] void refuse_surplus(const Ports& ports, uint64_t keep) const {
        if (answered_ && !difference(opening_, ports, keep)) violation("repeated-response", "the core gave its last response again");
        violation("unsolicited", "m_axis_tvalid is high, but no request is waiting for a response");
    }

    void check_keep(uint64_t keep, uint64_t full, bool last) const {
        const char* problem = nullptr;
        if (!last && keep != full) {
            problem = "only a last beat may be partial";
        } else if ((keep & (keep + 1)) != 0 || keep > full) {
            problem = "the kept lanes must be the lowest";
        } else if (keep == 0 && !first_) {
            problem = "only an empty packet may have an empty beat";
        }
        if (problem) violation("keep", "m_axis_tkeep is 0x%" PRIx64 "; %s", keep, problem);
    }

    // Names the first port that does not show the beat. What the contract leaves as garbage may differ.
    static const char* difference(const Beat& beat, const Ports& ports, uint64_t keep) {
        if (*ports.m_tlast != beat.last) return "tlast";
        if (keep != beat.keep) return "tkeep";
        if (std::memcmp(ports.m_tdata, beat.data, beat.octets) != 0) return "tdata";
        if (beat.last && *ports.m_tuser != beat.user) return "tuser";
        return nullptr;
    }

    void check_stable(const Ports& ports, uint64_t keep) const {
        const char* changed = difference(beat_, ports, keep);
        if (changed) violation("unstable", "m_axis_%s changed while the beat waited for m_axis_tready", changed);
    }

    Beat beat_{};
    Beat opening_{};  // of the latest response
    bool stalled_ = false, first_ = true;
    bool answered_ = false;  // since the reset
};
