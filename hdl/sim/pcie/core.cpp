// Connects the harness to the Verilated pg_card_pcie.
#include "core.h"

#include "Vcore.h"
#include "verilated.h"

namespace {

Vcore* card;

// Vcore.h includes verilated_cov.h only if it was verilated to count, and only then
// is that part of the runtime linked.
#ifdef VERILATOR_VERILATED_COV_H_
void zero_counts() { card->contextp()->coveragep()->zero(); }
void save_counts(const char* path) { card->contextp()->coveragep()->write(path); }
#else
void zero_counts() {}
void save_counts(const char*) {}
#endif

}  // namespace

Ports core_power_on(int seed) {
    Verilated::defaultContextp()->threads(1);
    Verilated::assertOn(false);
    Verilated::randReset(2);
    Verilated::randSeed(seed);
    Vcore& c = *(card = new Vcore(""));
    return {c.clk, c.rst, c.irq,
            {c.s_axil_awvalid, c.s_axil_awready, c.s_axil_wvalid, c.s_axil_wready, c.s_axil_wstrb, c.s_axil_bvalid,
             c.s_axil_bready, c.s_axil_bresp, c.s_axil_arvalid, c.s_axil_arready, c.s_axil_rvalid, c.s_axil_rready,
             c.s_axil_rresp, c.s_axil_awaddr, c.s_axil_araddr, c.s_axil_wdata, c.s_axil_rdata},
            {{c.m_axi_arvalid, c.m_axi_arready, c.m_axi_arlen, c.m_axi_arsize, c.m_axi_arburst, c.m_axi_araddr},
             c.m_axi_rvalid, c.m_axi_rready, c.m_axi_rresp, c.m_axi_rlast, c.m_axi_rdata},
            {{c.m_axi_awvalid, c.m_axi_awready, c.m_axi_awlen, c.m_axi_awsize, c.m_axi_awburst, c.m_axi_awaddr},
             c.m_axi_wvalid, c.m_axi_wready, c.m_axi_wstrb, c.m_axi_wlast, c.m_axi_bvalid, c.m_axi_bready, c.m_axi_bresp,
             c.m_axi_wdata}};
}

void core_assertions_on() {
    Verilated::assertOn(true);
    zero_counts();  // what random contents reached does not count
}

void core_eval() { card->eval(); }

void core_save_counts(const char* path) { save_counts(path); }

// These replace the runtime's own, which would abort.
void vl_stop(const char* source, int line, const char*) { violation("%s:%d: an assertion failed", source, line); }

void vl_finish(const char* source, int line, const char*) { violation("%s:%d: $finish", source, line); }

void vl_fatal(const char* source, int line, const char*, const char* why) { violation("%s:%d: %s", source, line, why); }
