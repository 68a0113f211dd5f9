// Counts the clocks after a reset in which a core is left alone, as one with a reset
// synchroniser needs.
`default_nettype none

module pg_adapter_recovery #(
    parameter int CLOCKS = 2
) (
    input  wire clk,
    input  wire rst,
    output wire recovering
);
  int left = 0;

  assign recovering = left != 0;

  always @(posedge clk) begin
    if (recovering) left <= left - 1;
    if (rst) left <= CLOCKS;
  end
endmodule

`default_nettype wire
