// Reads the SCPS-TP options in a header: the first Capabilities (3.2.3), Record Boundary
// (3.3.1), Corruption Experienced (3.4.2.6) and SNACK (3.5). Of extended capabilities it
// only says that there are some. Signals carry the number of their stage.
//
// The inputs are those of pg_option_walk. The outputs count while `valid` is high, for
// one clock a header.
//
// Latency: 7 clocks from the last word. Throughput: a word a clock.
`default_nettype none

module pg_options_skim (
    input  wire         clk,
    input  wire         rst,

    input  wire         in_valid,
    input  wire         in_first,
    input  wire         in_last,
    input  wire  [31:0] in_word,
    input  wire  [ 5:0] in_left,
    input  wire         in_syn,

    output logic        valid,
    output logic        bad,
    output logic        extended,
    output logic        has_capabilities,
    output logic        has_boundary,
    output logic        has_corruption,
    output logic [15:0] capabilities,
    output logic [ 2:0] snacks,
    output logic [31:0] hole,
    output logic [ 5:0] vector_len
);
  logic valid4, syn4, valid5, first5, last5;
  logic [31:0] word5;
  logic [71:0] ahead5;
  logic [3:0] starts5, malformed5, misfit5, capabilities5, boundary5, corruption5, snack5;

  pg_option_walk walk (
      .clk, .rst, .in_valid, .in_first, .in_last, .in_word, .in_left,
      .valid(valid5), .first(first5), .last(last5), .word(word5), .ahead(ahead5), .starts(starts5), .malformed(malformed5)
  );
  pg_delay #(.WIDTH(2), .CLOCKS(4)) to_4 (.clk, .in({in_valid, in_syn}), .out({valid4, syn4}));

  for (genvar lane = 0; lane < 4; lane++) begin : g_kind
    wire [7:0] kind = ahead5[8*(8-lane)+:8], length = ahead5[8*(7-lane)+:8];
    wire boundary = kind == pg_pkg::KIND_RECORD_BOUNDARY, corruption = kind == pg_pkg::KIND_CORRUPTION;
    wire snack = kind == pg_pkg::KIND_SNACK;
    always_ff @(posedge clk) if (valid4) begin
      {boundary5[lane], corruption5[lane], snack5[lane]} <= {boundary, corruption, snack};
      capabilities5[lane] <= kind == pg_pkg::KIND_CAPABILITIES && syn4;
      misfit5[lane] <= (boundary || corruption) && length != 8'd2 || snack && length < 8'd6;
    end
  end

  // A sound Capabilities or SNACK reaches into the next word, so at most one starts in
  // each. Of two, the first is the one whose length shows the fault.

  logic valid6, first6, last6, bad6, capabilities6, boundary6, corruption6, snack6;
  logic [5:0] length6;  // a longer one is malformed
  logic [31:0] body6;

  wire [63:0] window5 = {word5[23:0], ahead5[71:32]};
  wire [2:0] wanted5 = starts5[2:0] & (capabilities5[2:0] | snack5[2:0]);
  wire unused = ^{word5[31:24], ahead5[31:0], window5[63:62]};

  always_ff @(posedge clk) begin
    {valid6, first6, last6} <= {valid5, first5, last5};
    if (valid5) begin
      bad6 <= (starts5 & (malformed5 | misfit5)) != '0;
      capabilities6 <= (starts5 & capabilities5) != '0;
      boundary6 <= (starts5 & boundary5) != '0;
      corruption6 <= (starts5 & corruption5) != '0;
      snack6 <= (starts5 & snack5) != '0;
      {length6, body6} <= wanted5[0] ? window5[24+:38] : wanted5[1] ? window5[16+:38] : wanted5[2] ? window5[8+:38] : window5[0+:38];
    end

    valid <= valid6 && last6;
    if (valid6) begin
      if (first6) {bad, extended, has_capabilities, has_boundary, has_corruption, capabilities, snacks, hole, vector_len} <= '0;
      if (bad6) bad <= 1'b1;
      if (boundary6) has_boundary <= 1'b1;
      if (corruption6) has_corruption <= 1'b1;
      if (capabilities6) begin
        if (has_capabilities && !first6) begin
          extended <= 1'b1;
        end else begin
          {has_capabilities, capabilities} <= {1'b1, body6[31:16]};
          if (length6 != 6'd4) bad <= 1'b1;
        end
      end
      if (snack6) begin
        snacks <= first6 ? 3'd1 : snacks + 1'b1;
        if (first6 || snacks == '0) {hole, vector_len} <= {body6, length6 - 6'd6};
      end
    end
    if (rst) {valid6, valid} <= '0;
  end
endmodule

`default_nettype wire
