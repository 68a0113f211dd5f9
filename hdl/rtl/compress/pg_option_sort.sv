// Sorts a header's TCP options into the first Timestamps, Record Boundary and short
// SNACK, which have fields of their own (SCPS-TP 3.6.2.7 to 3.6.2.9), and the
// others, closed up without padding. Signals carry the number of their stage.
//
// The inputs stay steady until `in_ready`. The outputs count while `out_valid` is
// high, for one clock.
//
// Latency: 11 clocks and one for each word. Throughput: a word a clock, and two
// clocks between headers.
`default_nettype none

module pg_option_sort #(
    parameter int SIDE_W = 1
) (
    input  wire               clk,
    input  wire               rst,

    input  wire               in_valid,
    output logic              in_ready,
    input  wire  [     319:0] options,        // first octet on top
    input  wire  [       5:0] options_len,    // a multiple of 4
    input  wire               snack_allowed,
    input  wire  [SIDE_W-1:0] in_side,

    output logic              out_valid,
    output logic              malformed,
    output logic              signed_header,  // with TCP-MD5 or TCP-AO
    output logic              has_timestamps,
    output logic              has_boundary,
    output logic              has_snack,
    output logic [      63:0] timestamps,
    output logic [      31:0] snack,
    output logic [     319:0] others,
    output logic [       5:0] others_len,
    output logic [SIDE_W-1:0] out_side
);
  logic busy, reading, valid0, first0, last0;
  logic [3:0] index;
  logic [5:0] left, left0;
  logic [31:0] word0;

  wire begins = in_valid && !busy;
  wire ending = left <= 6'd4;
  wire [511:0] padded = {options, 192'd0};

  always_ff @(posedge clk) begin
    busy <= begins || busy && !in_ready;
    reading <= begins || reading && !ending;
    in_ready <= reading && ending;
    index <= reading ? index + 1'b1 : '0;
    left <= reading ? left - 6'd4 : options_len;

    {valid0, first0, last0, left0} <= {reading, index == '0, ending, left};
    word0 <= padded[{~index, 5'd0}+:32];
    if (rst) {busy, reading, in_ready, valid0} <= '0;
  end

  logic valid5, first5, last5, valid4, allowed4;
  logic [31:0] word5;
  logic [71:0] ahead5;
  logic [3:0] starts5, bad5, padding5, timestamps5, boundary5, snack5, signature5;

  pg_option_walk walk (
      .clk, .rst, .in_valid(valid0), .in_first(first0 && valid0), .in_last(last0), .in_word(word0), .in_left(left0),
      .valid(valid5), .first(first5), .last(last5), .word(word5), .ahead(ahead5), .starts(starts5), .malformed(bad5)
  );
  pg_delay #(.WIDTH(2), .CLOCKS(5)) to_4 (.clk, .in({reading, snack_allowed}), .out({valid4, allowed4}));
  pg_delay #(.WIDTH(SIDE_W), .CLOCKS(10)) side_to_9 (.clk, .in(in_side), .out(out_side));

  for (genvar lane = 0; lane < 4; lane++) begin : g_kind
    wire [7:0] kind = ahead5[8*(8-lane)+:8], length = ahead5[8*(7-lane)+:8];
    always_ff @(posedge clk) if (valid4) begin
      padding5[lane] <= kind == pg_pkg::KIND_NOP || kind == pg_pkg::KIND_EOL;
      timestamps5[lane] <= kind == pg_pkg::KIND_TIMESTAMPS && length == 8'd10;
      boundary5[lane] <= kind == pg_pkg::KIND_RECORD_BOUNDARY && length == 8'd2;
      snack5[lane] <= kind == pg_pkg::KIND_SNACK && length == 8'd6 && allowed4;
      signature5[lane] <= kind == pg_pkg::KIND_MD5 || kind == pg_pkg::KIND_AO;
    end
  end

  // Stage 6 gives each option its place. Only a Record Boundary fits twice in a word.

  logic [8:6] valids, lasts;
  logic first6, seen_timestamps, seen_boundary, seen_snack, bad6, signed6;
  logic [3:0] starts6, other6, timestamps6, snack6;
  logic [103:0] window6;

  wire [3:0] boundaries = starts5 & boundary5;
  wire [3:0] take_timestamps = seen_timestamps ? '0 : starts5 & timestamps5;
  wire [3:0] take_snack = seen_snack ? '0 : starts5 & snack5;
  wire [3:0] take_boundary = seen_boundary ? '0 : boundaries & ~{|boundaries[1:0], boundaries[0], 2'b00};

  always_ff @(posedge clk) begin
    {out_valid, valids} <= rst ? '0 : {valids[8] && lasts[8], valids[7:6], valid5};
    lasts <= {lasts[7:6], last5};
    {first6, starts6, timestamps6, snack6, window6} <= {first5, starts5, take_timestamps, take_snack, word5, ahead5};
    other6 <= ~(padding5 | take_timestamps | take_snack | take_boundary);

    // The gap between headers clears these.
    seen_timestamps <= valid5 && (seen_timestamps || take_timestamps != '0);
    seen_snack <= valid5 && (seen_snack || take_snack != '0);
    seen_boundary <= valid5 && (seen_boundary || boundaries != '0);
    bad6 <= valid5 && (bad6 || (starts5 & bad5) != '0);
    signed6 <= valid5 && (signed6 || (starts5 & signature5) != '0);
  end

  // Stage 7 takes the fields and marks the other options' octets, stage 8 turns each
  // to its lane, and stage 9 appends them.

  logic [3:0] keep7;
  logic [31:0] word7, turned8;
  logic [5:0] from8;
  logic first7;

  function automatic logic [3:0] kept(input logic carried, input logic [3:0] starts, input logic [3:0] other);
    logic keeping;
    keeping = carried;
    for (int i = 0; i < 4; i++) begin
      if (starts[i]) keeping = other[i];
      kept[i] = keeping;
    end
  endfunction

  function automatic logic [2:0] ones(input logic [3:0] bits);
    ones = 3'(bits[0]) + 3'(bits[1]) + 3'(bits[2]) + 3'(bits[3]);
  endfunction

  wire [5:0] so_far = first7 ? '0 : others_len;

  always_ff @(posedge clk) begin
    if (valids[6]) begin
      for (int i = 0; i < 4; i++) begin
        if (timestamps6[i]) timestamps <= window6[8*(3-i)+:64];
        if (snack6[i]) snack <= window6[8*(7-i)+:32];
      end
      {has_timestamps, has_boundary, has_snack} <= {seen_timestamps, seen_boundary, seen_snack};
      {malformed, signed_header} <= {bad6, signed6};
      keep7 <= kept(keep7[3] && !first6, starts6, other6);
    end
    {first7, word7} <= {first6, window6[103:72]};

    from8 <= so_far;
    if (valids[7]) begin
      others_len <= so_far + 6'(ones(keep7));
      for (int lane = 0; lane < 4; lane++) begin
        turned8[8*lane+:8] <= '0;
        for (int i = 0; i < 4; i++) begin
          if (keep7[i] && 2'(so_far[1:0] + 2'(ones(keep7 & ~(4'hf << i)))) == 2'(lane)) turned8[8*lane+:8] <= word7[8*(3-i)+:8];
        end
      end
    end

    // What lands past the end is overwritten, or never read.
    if (valids[8]) for (int i = 0; i < 40; i++) if (from8 <= 6'(i)) others[8*(39-i)+:8] <= turned8[8*(i%4)+:8];
  end
endmodule

`default_nettype wire
