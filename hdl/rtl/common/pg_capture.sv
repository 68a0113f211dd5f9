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

  function automatic logic [DATA_W-1:0] turn_down(input logic [DATA_W-1:0] word, input logic [LANE_W-1:0] lanes);
    turn_down = word;
    for (int i = 0; i < LANE_W; i++) if (lanes[i]) turn_down = turn_down >> (8 << i) | turn_down << DATA_W - (8 << i);
  endfunction

  logic [DATA_W-1:0] turned;
  logic [W-1:0] wrapped;  // lanes of `turned` that belong a beat later
  logic [BEATS-1:0] beat;  // one-hot: how far this beat is into the field
  logic valid1, first1;
  wire unused = ^{offset[LANE_W-1:0], turned, wrapped};

  always_ff @(posedge clk) begin
    valid1  <= valid;
    first1  <= first;
    turned  <= turn_down(data, at[LANE_W-1:0]);
    wrapped <= ~({W{1'b1}} >> at[LANE_W-1:0]);
    if (valid) beat <= {first ? {BEATS - 1{1'b0}} : beat[BEATS-2:0], offset[7:LANE_W] == at[7:LANE_W]};

    if (valid1) begin
      // Each word's test is implied by those of its octets, but lets a simulator skip them.
      for (int w = 0; w < BEATS - 1; w++) begin
        if (first1 || beat[w+:2] != '0) begin
          for (int i = 0; i < W; i++) begin
            if (W * w + i < OCTETS) begin
              if (wrapped[i] ? beat[w+1] : beat[w]) field[8*(OCTETS-1-W*w-i)+:8] <= turned[8*i+:8];
              else if (first1) field[8*(OCTETS-1-W*w-i)+:8] <= '0;
            end
          end
        end
      end
    end
  end
endmodule

`default_nettype wire
