// The simulator's entry point: `simulator SEED WITHOUT MAX_PACKET PATIENCE [FROM TO VCD]`.
// The first four are Settings, where a MAX_PACKET of 0 is no limit. The rest is a Trace.
// docs/verify.md describes what it drives and checks.
#include <sys/time.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

#include "bench.h"

namespace {

constexpr int kWatchdogSeconds = 2;

Channel* channel;
Bench* bench;

[[noreturn]] void finish(Channel::Report report, const char* text) {
    channel->report(report, 0, {bench->clock(), bench->last_move(), 0, 0}, text, std::strlen(text));
    core_close_dump();
    channel->flush();
    _exit(0);
}

// A loop in the RTL that never ends stops the clock, so counting clocks cannot
// find it. The timer runs on processor time, which a busy machine does not use up.
void watchdog(int) {
    if (!bench->alive) violation("hang", "one clock has taken seconds to evaluate; a loop in the RTL does not end");
    bench->alive = 0;
}

}  // namespace

void violation(const char* rule, const char* format, ...) {
    char detail[1024], text[1200];
    va_list arguments;
    va_start(arguments, format);
    std::vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    std::snprintf(text, sizeof text, "%s %s%s", rule, detail, bench->in_junk() ? " (in the junk sent before a reset)" : "");
    finish(bench->in_exchange() ? Channel::kViolationIn : Channel::kViolationAfter, text);
}

void trace_ended() { finish(Channel::kFinished, ""); }

void core_stopped(const char* rule, const char* file, int line, const char* what) {
    std::fflush(stdout);  // an assertion's own message
    violation(rule, "%s:%d: %s", file ? file : "", line, what);
}

int main(int argc, char** argv) {
    if (argc != 5 && argc != 8) {
        std::fputs("This simulator is run by `perigee verify`.\n", stderr);
        return 2;
    }
    const auto number = [&](int i) -> uint64_t { return std::strtoull(argv[i], nullptr, 10); };
    channel = new Channel;
    const Settings settings = {number(1), uint32_t(number(2)), number(3) ? number(3) : SIZE_MAX, uint32_t(number(4))};
    bench = new Bench(*channel, settings, argc == 8 ? Trace{number(5), number(6), argv[7]} : Trace{});

    std::signal(SIGVTALRM, watchdog);
    const itimerval period = {{kWatchdogSeconds, 0}, {kWatchdogSeconds, 0}};
    setitimer(ITIMER_VIRTUAL, &period, nullptr);

    bench->run();
    finish(Channel::kFinished, "");
}
