// The pipes to and from Go. internal/hw/harness/wire.go is the other end, and describes
// the records.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <vector>

struct Request {
    uint32_t user;
    std::vector<uint8_t> data;
};

// The clocks of an exchange's handshakes.
struct Stamps {
    uint64_t first_in, last_in, first_out, last_out;
};

class Channel {
public:
    enum Command : uint32_t { kRequest, kReset, kFinish };
    enum Report : uint8_t { kResponse, kFinished, kViolationIn, kViolationAfter, kSample };

    // Takes standard output for itself, and sends what the RTL prints to standard error.
    Channel() : out_fd_(dup(STDOUT_FILENO)) { dup2(STDERR_FILENO, STDOUT_FILENO); }

    // Simulated time stands still while this waits, so a run does not depend on
    // how fast Go is.
    Command receive(Request& request) {
        struct {
            Command command;
            uint32_t user, length;
        } header;
        get(&header, sizeof header);
        if (header.command == kRequest) {
            request.user = header.user;
            request.data.resize(header.length);
            get(request.data.data(), header.length);
        }
        return header.command;
    }

    void report(Report report, uint8_t status, const Stamps& stamps, const void* data, uint32_t length) {
        const struct {
            uint8_t report, status, padding[2];
            uint32_t length;
            Stamps stamps;
        } header = {report, status, {}, length, stamps};
        put(&header, sizeof header);
        put(data, length);
        if (out_.size() >= sizeof in_) flush();
    }

    void flush() {
        for (size_t done = 0; done < out_.size();) {
            const ssize_t n = write(out_fd_, out_.data() + done, out_.size() - done);
            if (n < 0 && errno != EINTR) _exit(kAbandoned);
            if (n > 0) done += n;
        }
        out_.clear();
    }

private:
    static constexpr int kAbandoned = 3;  // the exit status when Go has gone away

    void put(const void* data, size_t length) {
        const auto* octets = static_cast<const uint8_t*>(data);
        out_.insert(out_.end(), octets, octets + length);
    }

    void get(void* data, size_t length) {
        for (auto* to = static_cast<uint8_t*>(data); length > 0;) {
            if (in_at_ == in_end_) refill();
            const size_t n = std::min(length, in_end_ - in_at_);
            std::memcpy(to, in_ + in_at_, n);
            in_at_ += n;
            to += n;
            length -= n;
        }
    }

    void refill() {
        flush();  // Go may be waiting for responses before it sends more
        ssize_t n;
        do n = read(STDIN_FILENO, in_, sizeof in_);
        while (n < 0 && errno == EINTR);
        if (n <= 0) _exit(kAbandoned);
        in_at_ = 0;
        in_end_ = n;
    }

    const int out_fd_;
    std::vector<uint8_t> out_;
    uint8_t in_[1 << 16];
    size_t in_at_ = 0, in_end_ = 0;
};
