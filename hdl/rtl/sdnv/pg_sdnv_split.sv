// Lays a value out as the ten octets of its longest SDNV (RFC 6256 2), first octet
// in lane 0, and says how many leading octets its shortest form leaves out.
//
// Latency: 2 clocks. Throughput: a value a clock.
`default_nettype none

module pg_sdnv_split (
    input  wire         clk,
    input  wire  [63:0] value,
    output logic [79:0] octets,
    output logic [ 3:0] skip
);
  wire  [69:0] groups = {6'd0, value};
  logic [79:0] laid;
  logic [ 8:0] significant;

  always_ff @(posedge clk) begin
    for (int i = 0; i < 10; i++) laid[8*i+:8] <= {i < 9, groups[7*(9-i)+:7]};
    for (int i = 0; i < 9; i++) significant[i] <= groups[7*(9-i)+:7] != '0;

    octets <= laid;
    skip   <= 4'd9;
    for (int i = 8; i >= 0; i--) if (significant[i]) skip <= 4'(i);
  end
endmodule

`default_nettype wire
