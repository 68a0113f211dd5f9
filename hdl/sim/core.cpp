// Connects the bench to the Verilated model. PG_DATA_W is the bus width.
#include "core.h"

#include "Vcore.h"
#include "verilated.h"

#ifdef PG_WAVES
#include "verilated_vcd_c.h"
#endif

namespace {

Vcore* model;

static_assert(PG_DATA_W % 8 == 0 && PG_DATA_W >= 8 && PG_DATA_W <= 8 * kMaxLanes, "unsupported width");
static_assert(8 * sizeof model->s_axis_tdata >= PG_DATA_W && 8 * sizeof model->m_axis_tdata >= PG_DATA_W,
              "tdata is narrower than DATA_W");
static_assert(64 * sizeof model->s_axis_tkeep >= PG_DATA_W && 64 * sizeof model->m_axis_tkeep >= PG_DATA_W,
              "tkeep is narrower than DATA_W / 8");

}  // namespace

Ports core_power_on(int seed) {
    if (model) {
        core_close_dump();
        VerilatedContext* old = model->contextp();
        delete model;
        delete old;
    }
    auto* context = new VerilatedContext;
    context->threads(1);
    const char* arguments[] = {"simulator"};  // without any, a call for a plusarg is fatal
    context->commandArgs(1, arguments);
    context->assertOn(false);
#ifdef PG_WAVES
    context->traceEverOn(true);
#endif
    const int zeros = 0, random = 2;  // Verilator's numbers
    context->randReset(seed == kAllZeros ? zeros : random);
    context->randSeed(seed);
    model = new Vcore(context, "");
    return {PG_DATA_W / 8,         &model->clk,          &model->rst,          &model->s_axis_tvalid,
            &model->s_axis_tready, &model->s_axis_tlast, &model->s_axis_tdata, &model->s_axis_tkeep,
            &model->s_axis_tuser,  &model->m_axis_tvalid, &model->m_axis_tready, &model->m_axis_tlast,
            &model->m_axis_tdata,  &model->m_axis_tkeep, &model->m_axis_tuser};
}

void core_assertions_on() { model->contextp()->assertOn(true); }

void core_eval() { model->eval(); }

#ifdef PG_WAVES
static VerilatedVcdC* waves;

void core_dump(const char* path, uint64_t time) {
    if (!waves) {
        waves = new VerilatedVcdC;
        model->trace(waves, 99);
        waves->set_time_unit("1ns");
        waves->set_time_resolution("1ns");
        waves->open(path);
    }
    waves->dump(time);
}

void core_close_dump() {
    delete waves;
    waves = nullptr;
}
#else
void core_dump(const char*, uint64_t) {}
void core_close_dump() {}
#endif

// The runtime is built with VL_USER_STOP, VL_USER_FINISH and VL_USER_FATAL.
void vl_stop(const char* file, int line, const char*) {
    core_stopped("assertion", file, line, "an assertion failed, or $stop was called");
}

void vl_finish(const char* file, int line, const char*) { core_stopped("stopped", file, line, "$finish was called"); }

void vl_fatal(const char* file, int line, const char*, const char* what) { core_stopped("stopped", file, line, what); }
