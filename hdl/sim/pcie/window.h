// The master of the register window, which makes one access at a time. `drive` comes
// before a clock edge, and `sample` at it.
#pragma once

#include "axi.h"

class Window {
public:
    Window(WindowPorts ports, Timing& timing) : p_(ports), timing_(timing) {}

    bool busy() const { return reading_ || writing_; }

    // A read's value, or a write's response.
    uint32_t result() const { return result_; }

    void read(uint32_t at) {
        at_ = at & 0xfff;
        reading_ = ar_.wanted = true;
    }

    void write(uint32_t at, uint32_t value, uint8_t lanes) {
        at_ = at & 0xfff;
        value_ = value;
        lanes_ = lanes;
        writing_ = aw_.wanted = w_.wanted = true;
    }

    void drive() {
        const uint64_t garbage = timing_.random.next();
        p_.awaddr = offer(aw_, p_.awvalid) ? at_ : garbage & 0xfff;
        p_.araddr = offer(ar_, p_.arvalid) ? at_ : garbage >> 12 & 0xfff;
        p_.wstrb = offer(w_, p_.wvalid) ? lanes_ : garbage >> 24 & 0xf;
        p_.wdata = p_.wvalid ? value_ : garbage >> 32;
        p_.bready = !timing_.pauses();
        p_.rready = !timing_.pauses();
    }

    void sample() {
        if (p_.bvalid && (!writing_ || aw_.wanted || w_.wanted)) violation("s_axil_b: a response with no write");
        if (p_.rvalid && (!reading_ || ar_.wanted)) violation("s_axil_r: a response with no read");
        if (b_.taken(p_.bvalid, p_.bready, p_.bresp)) {
            writing_ = false;
            result_ = p_.bresp;
        }
        if (r_.taken(p_.rvalid, p_.rready, p_.rdata, p_.rresp)) {
            if (p_.rresp != kOkay) violation("s_axil_r: a read failed");
            reading_ = false;
            result_ = p_.rdata;
        }
        if (aw_.offered && p_.awready) aw_ = {};
        if (w_.offered && p_.wready) w_ = {};
        if (ar_.offered && p_.arready) ar_ = {};
    }

private:
    struct Channel {
        bool wanted = false, offered = false;
    };

    bool offer(Channel& c, uint8_t& valid) { return valid = c.offered = c.offered || (c.wanted && !timing_.pauses()); }

    WindowPorts p_;
    Timing& timing_;
    Channel aw_, w_, ar_;
    Steady b_{"s_axil_b"}, r_{"s_axil_r"};
    bool reading_ = false, writing_ = false;
    uint32_t at_ = 0, value_ = 0, result_ = 0;
    uint8_t lanes_ = 0;
};
