// Finds where each TCP option starts (RFC 9293 3.1), four octets a clock.
//
// An option's place depends on the lengths of all before it. So for each of the
// four lanes where an option might start, earlier stages work out what would follow
// in that word, and the loop only chooses among them. End of Option List and a
// malformed option have a length that no header reaches.
//
// A header's words come on consecutive clocks, and `ahead` shows the 9 octets after
// `word`. Signals carry the number of their stage.
//
// Latency: 5 clocks. Throughput: a word a clock.
`default_nettype none

module pg_option_walk (
    input  wire         clk,
    input  wire         rst,

    input  wire         in_valid,
    input  wire         in_first,
    input  wire         in_last,
    input  wire  [31:0] in_word,    // first octet on top
    input  wire  [ 5:0] in_left,    // octets from this word on; zero for a header with no options

    output logic        valid,
    output logic        first,
    output logic        last,
    output logic [31:0] word,
    output logic [71:0] ahead,
    output logic [ 3:0] starts,     // bit 0 is the first octet
    output logic [ 3:0] malformed   // if an option starts there
);
  localparam logic [5:0] NEVER = 6'd63;

  logic [4:1] valids, firsts, lasts;
  logic [31:0] word1, word2, word3, word4;
  logic [3:0] bad2, bad3, bad4, stop2, nop2;
  logic [3:1] empty;

  wire [39:0] pairs = {word1, in_word[31:24]};
  assign ahead = {word4, word3, word2[31:24]};

  for (genvar lane = 3; lane >= 0; lane--) begin : g_lane
    wire [7:0] kind = pairs[8*(4-lane)+:8], length = pairs[8*(3-lane)+:8];
    logic [5:0] room1, end2, target3, exit4;
    logic [3:0] next3, starts4;

    always_ff @(posedge clk) begin
      room1 <= in_left - 6'(lane);

      if (valids[1]) begin
        nop2[lane] <= kind == pg_pkg::KIND_NOP;
        stop2[lane] <= kind == pg_pkg::KIND_EOL;
        bad2[lane] <= kind > pg_pkg::KIND_NOP && (length < 8'd2 || length > {2'b00, room1});
        end2 <= length[5:0] + 6'(lane);
      end

      if (valids[2]) begin
        target3 <= nop2[lane] ? 6'(lane + 1) : stop2[lane] || bad2[lane] ? NEVER : end2;
        for (int i = 0; i < 4; i++) begin
          next3[i] <= i > lane && (nop2[lane] ? i == lane + 1 : !stop2[lane] && !bad2[lane] && end2 == 6'(i));
        end
      end
    end

    // Entering the word here: the options that start in it, and where the next does.
    for (genvar i = lane; i < 4; i++) begin : g_path
      wire [9:0] result;
      if (i == lane) begin : g_alone
        assign result = {4'(1 << lane), target3};
      end else begin : g_via
        assign result = next3[i] ? {4'(1 << lane), 6'd0} | g_lane[i].g_path[3].result : g_path[i-1].result;
      end
    end
    wire unused = ^next3;
    always_ff @(posedge clk) {starts4, exit4} <= g_path[3].result;
  end

  wire [39:0] choices = {
    g_lane[3].starts4, g_lane[3].exit4, g_lane[2].starts4, g_lane[2].exit4,
    g_lane[1].starts4, g_lane[1].exit4, g_lane[0].starts4, g_lane[0].exit4
  };

  logic [5:0] entry;  // where the next option starts, from the start of the word before
  logic empty4;
  wire within_word = entry[5:2] == 4'd1;
  wire [9:0] choice = choices[10*entry[1:0]+:10];

  always_ff @(posedge clk) begin
    {valid, valids} <= rst ? '0 : {valids, in_valid};
    {first, firsts} <= {firsts, in_first};
    {last, lasts} <= {lasts, in_last};
    {empty4, empty} <= {empty, in_left == '0};
    {word, word4, word3, word2, word1} <= {word4, word3, word2, word1, in_word};
    {malformed, bad4, bad3} <= {bad4, bad3, bad2};

    starts <= within_word && !empty4 ? choice[9:6] : '0;
    entry <= firsts[3] ? 6'd4 : within_word ? choice[5:0] : entry - 6'd4;
  end
endmodule

`default_nettype wire
