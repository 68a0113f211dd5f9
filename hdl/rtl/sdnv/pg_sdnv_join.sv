// Reads the SDNV that ends in lane 9 of ten octets (RFC 6256 2). It starts after
// the nearest earlier octet whose top bit is clear.
//
// Latency: 1 clock. Throughput: a value a clock.
`default_nettype none

module pg_sdnv_join (
    input  wire         clk,
    input  wire  [79:0] octets,
    output logic [63:0] value
);
  function automatic logic [63:0] joined(input logic [79:0] window);
    logic within_value;
    within_value = 1'b1;
    for (int group = 0; group < 9; group++) begin
      joined[7*group+:7] = within_value ? window[8*(9-group)+:7] : 7'd0;
      within_value &= window[8*(8-group)+7];
    end
    joined[63] = within_value && window[0];
  endfunction

  always_ff @(posedge clk) value <= joined(octets);
endmodule

`default_nettype wire
