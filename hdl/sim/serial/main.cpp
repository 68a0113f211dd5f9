// The serial card behind a pseudo-terminal: `simulator SEED BIT LATENCY PATIENCE`.
// BIT is the length of the host's bits in 65,536ths of a clock; the last two are
// clocks. It prints the terminal's path, and runs until its standard input ends.
//
// A command is a line, and its answer is a line of counts:
//
//   c           only answer
//   r           pull rst for a clock
//   f RATE...   set the five rates of faults towards the card, then towards the host
//   s PATH      save the counts of line coverage
#include <poll.h>

#include <cinttypes>
#include <csignal>
#include <sstream>

#include "line.h"
#include "terminal.h"

namespace {

constexpr int kClocksBetweenPolls = 512;
constexpr int kSleepMilliseconds = 200;

// More than those clocks can send, and little enough for a host's flush to matter.
constexpr size_t kBacklog = 64;

void obey(const std::string& command, Line& line, FILE* answers) {
    std::istringstream words(command);
    char verb = 0;
    words >> verb;
    if (verb == 'r') line.clock(true);
    if (verb == 's') card_save_counts(command.substr(2).c_str());
    if (verb == 'f') {
        for (Noise::Rates* r : {&line.to_card.rates, &line.to_host.rates}) words >> r->lose >> r->damage >> r->insert >> r->burst >> r->glitch;
    }
    std::fprintf(answers, "%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %d\n", line.clocks, line.to_card.octets,
                 line.to_card.faults, line.to_host.octets, line.to_host.faults, line.asleep());
    std::fflush(answers);
}

void serve(const Terminal& terminal, Line& line, FILE* answers) {
    std::string command;
    for (;;) {
        const short wanted = (line.backlog() < kBacklog ? POLLIN : 0) | (line.output.empty() ? 0 : POLLOUT);
        pollfd ends[] = {{STDIN_FILENO, POLLIN, 0}, {terminal.descriptor(), wanted, 0}};
        if (line.asleep()) terminal.admit_clients();
        poll(ends, 2, line.asleep() ? kSleepMilliseconds : 0);

        char octets[4 * kBacklog];
        if (ends[0].revents) {
            const ssize_t n = read(STDIN_FILENO, octets, sizeof octets);
            if (n <= 0) return;
            command.append(octets, n);
            for (size_t end; (end = command.find('\n')) != std::string::npos; command.erase(0, end + 1)) {
                obey(command.substr(0, end), line, answers);
            }
        }
        if (ends[1].revents & POLLIN) {
            const ssize_t n = read(terminal.descriptor(), octets, sizeof octets);
            for (ssize_t i = 0; i < n; i++) line.send(octets[i]);
        }
        if (ends[1].revents & POLLOUT) {
            const ssize_t n = write(terminal.descriptor(), line.output.data(), line.output.size());
            if (n > 0) line.output.erase(0, n);
        }
        for (int i = 0; i < kClocksBetweenPolls && !line.asleep(); i++) line.clock();
    }
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 5) {
        std::fputs("This simulator is run by `perigee device serve --serial`.\n", stderr);
        return 2;
    }
    const auto number = [&](int i) { return std::strtoull(argv[i], nullptr, 10); };

    // The parent gets the same interrupt, and decides.
    std::signal(SIGINT, SIG_IGN);

    // What the RTL prints must not be taken for an answer.
    FILE* answers = fdopen(dup(STDOUT_FILENO), "w");
    dup2(STDERR_FILENO, STDOUT_FILENO);

    card_power_on(1 + Random(number(1)).below(INT32_MAX));  // Verilator takes 0 to mean any seed
    Line line(number(1), number(2), number(3), number(4));
    const Terminal terminal;
    std::fprintf(answers, "%s\n", terminal.path());
    std::fflush(answers);
    serve(terminal, line, answers);
}
