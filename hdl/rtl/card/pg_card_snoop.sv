// Says, on the clock after a packet's last beat, whether it is IPv4 or IPv6 with
// protocol 105.
`default_nettype none

module pg_card_snoop (
    input  wire         clk,
    input  wire         rst,
    input  wire         valid,
    input  wire         last,
    input  wire  [63:0] data,
    input  wire  [ 7:0] keep,
    output logic        compressed
);
  logic first, second_of_v4;
  wire unused = ^{data[63:56], data[47:16], data[3:0], keep[7], keep[5:2], keep[0]};

  always_ff @(posedge clk) begin
    if (valid) begin
      first <= last;
      second_of_v4 <= first && data[7:4] == 4'd4;
      if (first) compressed <= keep[6] && data[7:4] == 4'd6 && data[55:48] == pg_pkg::PROTOCOL_COMPRESSED;
      else if (second_of_v4) compressed <= keep[1] && data[15:8] == pg_pkg::PROTOCOL_COMPRESSED;
    end
    if (rst) first <= 1'b1;
  end
endmodule

`default_nettype wire
