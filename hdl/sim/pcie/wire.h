// The messages to and from internal/hw/pciesim, on the descriptors that it passes.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <cstdint>

constexpr int kCommandsFd = 3, kRepliesFd = 4, kMemoryFd = 5;
constexpr int kViolationStatus = 3;

struct Command {
    enum Op : uint32_t {
        kRead, kWrite, kRun, kFlush, kReset, kFreeze, kFailRead, kLoseBurst, kLoseRange, kReportLosses, kSaveCounts
    } op;
    uint32_t at;
    uint64_t value;
};

struct Batch {
    static constexpr uint64_t kMost = 64;
    uint64_t count;
    Command commands[kMost];
};

struct Reply {
    enum Kind : uint64_t { kDone, kTranslateRead, kTranslateWrite } kind;
    uint64_t value, clocks, strays, stray;
    uint32_t bursts;
    uint8_t irq, idle, spare[2];
};

static_assert(sizeof(Command) == 16 && sizeof(Reply) == 48, "the layout is shared with Go");

// Reads from `least` to `most` octets. The simulator ends with its parent's pipe.
inline size_t receive(void* to, size_t least, size_t most) {
    size_t got = 0;
    while (got < least) {
        const ssize_t n = read(kCommandsFd, static_cast<char*>(to) + got, most - got);
        if (n > 0) got += n;
        else if (n == 0 || errno != EINTR) _exit(0);
    }
    return got;
}

// The parent sends nothing more until it has a reply, so this cannot read too far.
inline void receive(Batch& batch) {
    const size_t got = receive(&batch, sizeof batch.count, sizeof batch);
    if (batch.count > Batch::kMost) _exit(2);
    const size_t size = sizeof batch.count + batch.count * sizeof(Command);
    if (got < size) receive(reinterpret_cast<char*>(&batch) + got, size - got, size - got);
}

// A pipe takes so short a message whole or not at all.
inline void send(const Reply& reply) {
    while (write(kRepliesFd, &reply, sizeof reply) < 0) {
        if (errno != EINTR) _exit(0);
    }
}
