// Ticks BAUD times a second. The first tick is half a bit after `restart` falls.
`default_nettype none

module pg_baud #(
    parameter int CLOCK_HZ = 48_000_000,
    parameter int BAUD     = 3_000_000
) (
    input  wire  clk,
    input  wire  restart,
    output logic tick
);
  if (BAUD < 1 || CLOCK_HZ / BAUD < 4 || CLOCK_HZ / BAUD > 65536) begin : g_bad
    pg_error_a_bit_must_last_from_4_to_65536_clocks stop ();
  end

  localparam int PHASE_W = 24;
  localparam logic [PHASE_W-1:0] STEP = PHASE_W'(((64'(BAUD) << PHASE_W) + 64'(CLOCK_HZ) / 2) / 64'(CLOCK_HZ));

  logic [PHASE_W-1:0] phase;
  always_ff @(posedge clk) {tick, phase} <= restart ? {2'b01, {PHASE_W - 1{1'b0}}} : {1'b0, phase} + {1'b0, STEP};
endmodule

`default_nettype wire
