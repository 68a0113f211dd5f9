// Sends octets as 8N1, with no gap between them. The bit clock is a phase
// accumulator, so CLOCK_HZ need not be a multiple of BAUD.
`default_nettype none

module pg_uart_tx #(
    parameter int CLOCK_HZ = 48_000_000,
    parameter int BAUD     = 3_000_000
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        valid,
    output logic       ready,
    input  wire  [7:0] octet,
    output logic       tx
);
  logic tick;
  logic [8:0] bits;
  logic [3:0] left;

  pg_baud #(.CLOCK_HZ(CLOCK_HZ), .BAUD(BAUD)) baud (.clk, .restart(rst), .tick);
  assign ready = tick && left == '0;

  always_ff @(posedge clk) begin
    if (ready && valid) {left, bits, tx} <= {4'd9, 1'b1, octet, 1'b0};
    else if (tick && left != '0) {left, bits, tx} <= {left - 4'd1, 1'b1, bits};
    if (rst) {left, tx} <= {4'd0, 1'b1};
  end
endmodule

`default_nettype wire
