// Sums a run of octets, from an initial sum that it loads while idle. The sum comes out in
// two clocks, the low octet first. It has no reset, and starts from ffff for zero.
module serial_sum (
    input  wire        clk_n,
    input  wire [ 7:0] fault,
    input  wire        running,
    input  wire [ 7:0] octet,
    input  wire [15:0] start,
    output wire [ 7:0] half
);
  localparam int DROPS_CARRY = 1;

  logic [15:0] sum, result;
  logic odd = 1'b0;
  logic ran = 1'b0;
  logic just_ended = 1'b0;

  wire [16:0] wide = sum + (odd ? {8'd0, octet} : {octet, 8'd0});
  assign half = just_ended ? result[7:0] : result[15:8];

  always @(negedge clk_n) begin
    ran <= running;
    just_ended <= ran && !running;
    odd <= running && !odd;
    if (running) sum <= wide[15:0] + 16'(wide[16] && fault != DROPS_CARRY);
    else sum <= start == 16'd0 ? 16'hffff : start;
    if (ran && !running) result <= sum;
  end
endmodule
