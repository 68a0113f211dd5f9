// Feeds pg_sdnv_split to pg_sdnv_join, with any octets in front of the SDNV.
`default_nettype none

module pg_sdnv_round_trip (
    input wire        clk,
    input wire [63:0] value,
    input wire [79:0] earlier
);
  logic [79:0] octets, window;
  logic [3:0] skip;
  logic [63:0] decoded, value1, value2, value3;
  logic [2:0] filled;

  pg_sdnv_split split (.clk, .value, .octets, .skip);
  pg_sdnv_join joiner (.clk, .octets(window), .value(decoded));

  initial filled = '0;
  always @(posedge clk) {filled, value1, value2, value3} <= {filled[1:0], 1'b1, value, value1, value2};

  // RFC 6256 2, so that two faults which cancel do not pass.
  logic [69:0] meaning;
  logic marked;  // every octet but the last has its top bit set
  logic delimited;
  always_comb begin
    {meaning, marked, delimited, window} = {70'd0, 2'b11, earlier};
    for (int i = 0; i < 10; i++) begin
      if (4'(i + 1) == skip) delimited = !earlier[8*i+7];
      if (4'(i) >= skip) begin
        window[8*i+:8] = octets[8*i+:8];
        meaning = meaning << 7 | 70'(octets[8*i+:7]);
        marked = marked && octets[8*i+7] == (i < 9);
      end
    end
  end

  always_comb begin
    assume (delimited);  // the octet before an SDNV ends another, or is the decoder's cleared history

    if (filled[1]) begin
      assert (skip <= 4'd9 && marked && meaning == 70'(value2));
      assert (skip == 4'd9 || octets[8*skip+:7] != '0);
    end
    if (filled[2]) assert (decoded == value3);
  end

  for (genvar i = 0; i < 10; i++) begin : g_length
    always_comb cover (filled[2] && skip == 4'(i) && earlier[6:0] != '0);
  end
endmodule

`default_nettype wire
