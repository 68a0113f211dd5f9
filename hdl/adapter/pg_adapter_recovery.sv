// Ends a core's reset, and counts the clocks after it in which the core is left alone, as one
// with a reset synchroniser needs.
//
// The adapter stores a request before it sends any of it. So that a request which follows the
// bench's reset at once does the same to the core, the core's reset lasts until it is stored.
`default_nettype none

module pg_adapter_recovery #(
    parameter int CLOCKS = 2
) (
    input  wire clk,
    input  wire rst,
    input  wire offered,  // the bench offers a beat
    input  wire stored,   // the adapter has a whole request
    output wire resetting,
    output wire recovering
);
  logic just_reset = 1'b0;
  logic was_waiting = 1'b0;
  int left = 0;

  wire waiting = (just_reset && offered || was_waiting) && !stored;
  assign resetting = rst || waiting;
  assign recovering = left != 0;

  always @(posedge clk) begin
    just_reset <= rst;
    was_waiting <= waiting && !rst;
    if (recovering) left <= left - 1;
    if (resetting) left <= CLOCKS;
  end
endmodule

`default_nettype wire
