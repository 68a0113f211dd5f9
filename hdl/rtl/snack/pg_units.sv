// Divides a distance by a SNACK unit, by long division with a bit to each stage.
// A quotient of 2^18 or more comes out as 2^18 - 1, which is past anything that an
// option can report. `unit` must stay steady while a distance is inside.
//
// Latency: 20 clocks. Throughput: one a clock.
`default_nettype none

module pg_units (
    input  wire         clk,
    input  wire  [15:0] unit,
    input  wire  [29:0] distance,
    input  wire         round_up,
    output logic [18:0] units
);
  localparam int BITS = 18;

  for (genvar i = 0; i <= BITS; i++) begin : g_stage
    logic [15:0] remainder;
    logic [BITS-1:0] bits;  // the dividend's shift out at the top as the quotient's shift in
    logic huge, up;
    if (i == 0) begin : g_first
      always_ff @(posedge clk) begin
        {remainder, bits} <= {4'd0, distance};
        huge <= {4'd0, distance[29:BITS]} >= unit;
        up <= round_up;
      end
    end else begin : g_later
      wire [16:0] trial = {g_stage[i-1].remainder, g_stage[i-1].bits[BITS-1]};
      wire [16:0] less = trial - {1'b0, unit};
      always_ff @(posedge clk) begin
        remainder <= less[16] ? trial[15:0] : less[15:0];
        bits <= {g_stage[i-1].bits[BITS-2:0], !less[16]};
        {huge, up} <= {g_stage[i-1].huge, g_stage[i-1].up};
      end
    end
  end

  wire inexact = g_stage[BITS].up && g_stage[BITS].remainder != '0;
  always_ff @(posedge clk) units <= g_stage[BITS].huge ? 19'(2 ** BITS - 1) : {1'b0, g_stage[BITS].bits} + 19'(inexact);
endmodule

`default_nettype wire
