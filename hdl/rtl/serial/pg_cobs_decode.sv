// Undoes Consistent Overhead Byte Stuffing. A zero on the line ends a frame, whatever
// came before it; `whole` then says that its last group was complete.
//
// Latency: 1 clock. Throughput: an octet a clock.
`default_nettype none

module pg_cobs_decode (
    input  wire        clk,
    input  wire        rst,
    input  wire        in_valid,
    input  wire  [7:0] in,
    output logic       valid,
    output logic [7:0] octet,
    output logic       ended,
    output logic       whole
);
  logic [7:0] left;  // octets before the next group's code
  logic owes_zero;   // the group stands for a zero too, unless it is the last

  always_ff @(posedge clk) begin
    valid <= in_valid && in != '0 && (left != '0 || owes_zero);
    octet <= left != '0 ? in : '0;
    ended <= in_valid && in == '0;
    whole <= left == '0;
    if (in_valid) begin
      if (in == '0) {left, owes_zero} <= '0;
      else if (left == '0) {left, owes_zero} <= {in - 8'd1, in != 8'hff};
      else left <= left - 8'd1;
    end
    if (rst) {valid, ended, left, owes_zero} <= '0;
  end
endmodule

`default_nettype wire
