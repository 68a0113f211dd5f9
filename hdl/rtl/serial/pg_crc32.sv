// The CRC-32 of IEEE 802.3, an octet a clock. A frame ends with `crc`, low octet
// first, and `good` then shows that it was right.
`default_nettype none

module pg_crc32 (
    input  wire         clk,
    input  wire         restart,
    input  wire         valid,
    input  wire  [ 7:0] octet,
    output logic [31:0] crc,
    output logic        good
);
  localparam logic [31:0] POLYNOMIAL = 32'hedb88320, RESIDUE = 32'hdebb20e3;

  function automatic logic [31:0] advanced(input logic [31:0] remainder, input logic [7:0] bits);
    advanced = remainder ^ {24'd0, bits};
    for (int i = 0; i < 8; i++) advanced = advanced >> 1 ^ (advanced[0] ? POLYNOMIAL : 32'd0);
  endfunction

  logic [31:0] state;
  assign crc  = ~state;
  assign good = state == RESIDUE;

  always_ff @(posedge clk) begin
    if (valid) state <= advanced(state, octet);
    if (restart) state <= '1;
  end
endmodule

`default_nettype wire
