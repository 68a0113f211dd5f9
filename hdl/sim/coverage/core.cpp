// The block harness, for a model that was verilated with --coverage-line. It saves
// the counts before each power-on and at the end, each time to a new file in the
// folder that PERIGEE_COVERAGE names.
#include <unistd.h>

#include <cstdlib>
#include <string>

#include "../core.h"
#include "verilated_cov.h"

#define core_power_on power_on_without_saving
#define core_assertions_on assertions_on_without_zeroing
#include "../core.cpp"
#undef core_power_on
#undef core_assertions_on

// What random contents reach before the first reset ends does not count.
void core_assertions_on() {
    model->contextp()->coveragep()->zero();
    assertions_on_without_zeroing();
}

static void save_counts() {
    if (!model) return;
    const char* folder = std::getenv("PERIGEE_COVERAGE");
    std::string path = std::string(folder ? folder : ".") + "/counts-XXXXXX";
    if (close(mkstemp(path.data())) != 0) std::abort();
    model->contextp()->coveragep()->write(path.c_str());
}

Ports core_power_on(int seed) {
    save_counts();
    return power_on_without_saving(seed);
}

// The harness leaves by _exit, which runs no handlers.
#define _exit(status) (save_counts(), _exit(status))
#include "../main.cpp"
