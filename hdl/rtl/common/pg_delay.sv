// Carries values beside a pipeline of CLOCKS stages.
`default_nettype none

module pg_delay #(
    parameter int WIDTH  = 1,
    parameter int CLOCKS = 1
) (
    input  wire              clk,
    input  wire  [WIDTH-1:0] in,
    output logic [WIDTH-1:0] out
);
  for (genvar i = 0; i < CLOCKS; i++) begin : g_stage
    logic [WIDTH-1:0] value;
    if (i == 0) begin : g_first
      always_ff @(posedge clk) value <= in;
    end else begin : g_later
      always_ff @(posedge clk) value <= g_stage[i-1].value;
    end
  end
  assign out = g_stage[CLOCKS-1].value;
endmodule

`default_nettype wire
