// Consistent Overhead Byte Stuffing, with a zero before and after each frame. A
// group's code comes before its octets, so they wait in a queue until it is known.
//
// The producer gives an octet, or `in_end`, only while `room` is high or within two
// clocks of that.
`default_nettype none

module pg_cobs_encode (
    input  wire        clk,
    input  wire        rst,

    input  wire        in_valid,
    input  wire        in_end,   // in the place of an octet
    input  wire  [7:0] in,
    output logic       room,

    output logic       valid,
    input  wire        ready,
    output logic [7:0] octet
);
  logic [7:0] run, data, code, left;
  logic data_valid, code_valid, code_ends, unused_room, opening, closing;

  wire plain = in_valid && !in_end && in != '0;
  wire closes = in_valid && (!plain || run == 8'd253);
  wire sending_data = left != '0;
  wire sending_zero = !sending_data && (closing || opening && code_valid);

  // Few groups wait, so that a frame's header is fresh when it reaches the line.
  pg_fifo #(.WIDTH(9), .DEPTH(8), .SLACK(2)) codes (
      .clk, .rst, .push(closes), .in({in_end, plain ? 8'hff : run + 8'd1}), .room,
      .valid(code_valid), .ready(ready && !sending_data && !closing && !opening), .out({code_ends, code})
  );
  pg_fifo #(.WIDTH(8), .DEPTH(2048)) octets (
      .clk, .rst, .push(plain), .in, .room(unused_room), .valid(data_valid), .ready(ready && sending_data), .out(data)
  );

  assign valid = sending_data ? data_valid : closing || code_valid;
  assign octet = sending_data ? data : sending_zero ? 8'h00 : code;

  always_ff @(posedge clk) begin
    if (in_valid) run <= closes ? '0 : run + 8'd1;
    if (valid && ready) begin
      if (sending_data) left <= left - 8'd1;
      else if (sending_zero) {opening, closing} <= {closing, 1'b0};
      else {left, closing} <= {code - 8'd1, code_ends};
    end
    if (rst) {run, left, closing, opening} <= {17'd0, 1'b1};
  end
endmodule

`default_nettype wire
