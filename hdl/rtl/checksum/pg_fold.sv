// Reduces a sum of words to one word with end-around carries (RFC 1071 2). The
// first fold can carry, and the second then cannot. Only zero gives zero.
//
// Latency: 2 clocks. Throughput: one a clock.
`default_nettype none

module pg_fold (
    input  wire         clk,
    input  wire  [31:0] total,
    output logic [15:0] sum
);
  logic [16:0] once;

  always_ff @(posedge clk) begin
    once <= {1'b0, total[31:16]} + {1'b0, total[15:0]};
    sum  <= once[15:0] + {15'd0, once[16]};
  end

`ifdef FORMAL
  `include "pg_fold.svh"
`endif
endmodule

`default_nettype wire
