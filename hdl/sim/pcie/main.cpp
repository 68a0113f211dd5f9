// The simulated PCIe card's entry point: `simulator SEED LATENCY JITTER STALLS READS PATIENCE COUNTS`.
// internal/hw/pciesim runs it, and says what these mean.
#include <csignal>
#include <cstdarg>
#include <cstdlib>

#include "host.h"

namespace {

Host* host;

}  // namespace

void violation(const char* format, ...) {
    std::printf("at clock %" PRIu64 ": ", host ? host->clocks() : 0);
    va_list values;
    va_start(values, format);
    std::vprintf(format, values);
    va_end(values);
    std::fflush(stdout);
    _exit(kViolationStatus);
}

int main(int argc, char** argv) {
    if (argc != 8) {
        std::fputs("This simulator is run by Perigee's driver, for the device `sim`.\n", stderr);
        return 2;
    }
    // A terminal's interrupt is for the parent, which may want the card while it winds down.
    std::signal(SIGINT, SIG_IGN);
    const auto number = [&](int i) { return std::strtoull(argv[i], nullptr, 10); };
    const Timing timing = {Random(number(1)), uint32_t(number(2)), uint32_t(number(3)), uint32_t(number(4)), uint32_t(number(5))};
    host = new Host(timing, number(6), argv[7]);

    for (Batch batch;;) {
        receive(batch);
        uint32_t result = 0;
        for (uint64_t i = 0; i < batch.count; i++) result = host->obey(batch.commands[i]);
        send(host->report(result));
    }
}
