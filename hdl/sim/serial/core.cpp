// Connects the serial harness to the Verilated pg_card_serial.
#include <cstdio>
#include <cstdlib>

#include "Vcore.h"
#include "card.h"
#include "verilated.h"

namespace {

Vcore* model;

// Vcore.h includes verilated_cov.h only if it was verilated to count, and only then
// is that part of the runtime linked.
#ifdef VERILATOR_VERILATED_COV_H_
void zero_counts() { model->contextp()->coveragep()->zero(); }
void save_counts(const char* path) { model->contextp()->coveragep()->write(path); }
#else
void zero_counts() {}
void save_counts(const char*) {}
#endif

[[noreturn]] void stopped(const char* file, int line, const char* what) {
    std::fflush(stdout);  // an assertion's own message
    std::fprintf(stderr, "%s:%d: %s\n", file ? file : "", line, what);
    std::_Exit(1);
}

}  // namespace

void card_power_on(int seed) {
    auto* context = new VerilatedContext;
    context->threads(1);
    context->assertOn(false);
    context->randReset(2);
    context->randSeed(seed);
    model = new Vcore(context, "");
    // The core's reset is a clock behind rst.
    card_clock(true, true);
    card_clock(false, true);
    context->assertOn(true);
    zero_counts();  // what random contents reached does not count
}

bool card_clock(bool rst, bool rx) {
    model->rst = rst;
    model->rx = rx;
    model->clk = 0;
    model->eval();
    model->clk = 1;
    model->eval();
    return model->tx;
}

void card_save_counts(const char* path) { save_counts(path); }

// The runtime is built with VL_USER_STOP, VL_USER_FINISH and VL_USER_FATAL.
void vl_stop(const char* file, int line, const char*) { stopped(file, line, "an assertion failed"); }

void vl_finish(const char* file, int line, const char*) { stopped(file, line, "$finish was called"); }

void vl_fatal(const char* file, int line, const char*, const char* what) { stopped(file, line, what); }
