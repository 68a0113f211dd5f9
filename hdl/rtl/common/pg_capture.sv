// Copies OCTETS octets out of a passing packet, from offset `at`, into a register
// with the first octet on top. Octets that have not yet passed are zero.
//
// `at` may be worked out from octets before it, provided that it never points
// behind the current beat until it is right.
//
// Latency: 2 clocks. Throughput: a beat a clock.
`default_nettype none

module pg_capture #(
    parameter int DATA_W = 64,
    parameter int OCTETS = 1
) (
    input  wire                 clk,
    input  wire                 valid,
    input  wire                 first,
    input  wire  [  DATA_W-1:0] data,
    input  wire  [         7:0] offset,  // of this beat, stopping at the highest that fits
    input  wire  [         7:0] at,
    output logic [8*OCTETS-1:0] field
);
  localparam int W = DATA_W / 8;
  localparam int LANE_W = $clog2(W);
  localparam int BEATS = (OCTETS - 1) / W + 2;

  wire [2*DATA_W-1:0] twice = {data, data} >> {at[LANE_W-1:0], 3'b000};

  logic [DATA_W-1:0] turned;
  logic [W-1:0] wrapped;  // lanes of `turned` that belong a beat later
  logic [BEATS-1:0] beat;  // one-hot: how far this beat is into the field
  logic valid1, first1;
  wire unused = ^{twice[2*DATA_W-1:DATA_W], offset[LANE_W-1:0], turned, wrapped};

  always_ff @(posedge clk) begin
    valid1  <= valid;
    first1  <= first;
    turned  <= twice[DATA_W-1:0];
    wrapped <= ~({W{1'b1}} >> at[LANE_W-1:0]);
    if (valid) beat <= {first ? {BEATS - 1{1'b0}} : beat[BEATS-2:0], offset[7:LANE_W] == at[7:LANE_W]};

    if (valid1) begin
      if (first1) field <= '0;
      for (int i = 0; i < OCTETS; i++) begin
        if (wrapped[i%W] ? beat[i/W+1] : beat[i/W]) field[8*(OCTETS-1-i)+:8] <= turned[8*(i%W)+:8];
      end
    end
  end
endmodule

`default_nettype wire
