// The one's-complement sum (RFC 1071) of a packet's chosen octets, as big-endian
// words, and of two extra words. `in_extra` and `in_side` count on the last beat.
//
// Nothing is folded until the end: the adder tree and the accumulator are wide
// enough for a packet of MAX_PACKET octets, so no carry is ever dropped.
//
// Latency: 4 + ceil(log2(OCTETS / 2 + 2)) clocks. Throughput: a beat a clock.
`default_nettype none

module pg_sum #(
    parameter int OCTETS = 8,
    parameter int SIDE_W = 1
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 in_valid,
    input  wire                 in_last,
    input  wire  [8*OCTETS-1:0] in_data,
    input  wire  [  OCTETS-1:0] in_lanes,
    input  wire  [        31:0] in_extra,
    input  wire  [  SIDE_W-1:0] in_side,

    output logic                out_valid,
    output logic [        15:0] out_sum,
    output logic [  SIDE_W-1:0] out_side
);
  localparam int WORDS = OCTETS / 2 + 2;
  localparam int LEVELS = $clog2(WORDS);

  for (genvar level = 0; level <= LEVELS; level++) begin : g_level
    for (genvar i = 0; i <= (WORDS - 1) >> level; i++) begin : g_node
      logic [15+level:0] sum;
      if (level == 0 && i < OCTETS / 2) begin : g_data
        always_ff @(posedge clk) begin
          sum[15:8] <= in_valid && in_lanes[2*i] ? in_data[16*i+:8] : 8'h00;
          sum[7:0]  <= in_valid && in_lanes[2*i+1] ? in_data[16*i+8+:8] : 8'h00;
        end
      end else if (level == 0) begin : g_extra
        always_ff @(posedge clk) sum <= in_valid && in_last ? in_extra[16*(i-OCTETS/2)+:16] : 16'h0000;
      end else if ((2 * i + 1) << level <= 2 * (WORDS - 1)) begin : g_pair
        always_ff @(posedge clk) sum <= {1'b0, g_level[level-1].g_node[2*i].sum} + {1'b0, g_level[level-1].g_node[2*i+1].sum};
      end else begin : g_single
        always_ff @(posedge clk) sum <= {1'b0, g_level[level-1].g_node[2*i].sum};
      end
    end
  end

  // After reset the accumulator stays clear until the tree has emptied.
  logic [LEVELS:0] clear;
  logic [LEVELS+3:0] ended;
  logic [31:0] running, total;
  wire  [31:0] grown = running + 32'(g_level[LEVELS].g_node[0].sum);

  always_ff @(posedge clk) begin
    clear   <= rst ? '1 : {clear[LEVELS-1:0], in_valid && in_last};
    ended   <= rst ? '0 : {ended[LEVELS+2:0], in_valid && in_last};
    running <= clear[LEVELS] ? '0 : grown;
    total   <= grown;
  end

  assign out_valid = ended[LEVELS+3];
  pg_fold fold (.clk, .total, .sum(out_sum));
  pg_delay #(.WIDTH(SIDE_W), .CLOCKS(LEVELS + 4)) side (.clk, .in(in_side), .out(out_side));

`ifdef FORMAL
  `include "pg_sum.svh"
`endif
endmodule

`default_nettype wire
