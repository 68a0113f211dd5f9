// Gathers the header beats of pg_options_front, and gives each header's options on
// consecutive clocks, as pg_option_walk needs them. A header with none gives one word.
//
// `in_room` has a slack of 4 clocks. A header starts only while `out_room` is high.
//
// Latency: 4 clocks from a header's last beat. Throughput: a word a clock, and a clock
// between headers.
`default_nettype none

module pg_options_words (
    input  wire         clk,
    input  wire         rst,

    output logic        in_room,
    input  wire         in_valid,
    input  wire  [63:0] in_data,
    input  wire         in_ends,
    input  wire         in_ends_low,
    input  wire  [ 3:0] in_words,
    input  wire         in_syn,

    input  wire         out_room,
    output logic        valid,
    output logic        first,
    output logic        last,
    output logic [31:0] word,  // first octet on top
    output logic [ 5:0] left,  // octets from this word on
    output logic        syn
);
  logic waiting, reading, high, ends_low, ends, next_syn, unused_room, unused_valid;
  logic [3:0] next_words, words;
  logic [63:0] data;

  wire begins = waiting && !reading && out_room;
  wire ending = ends_low || ends && high;
  wire [31:0] half = high ? data[63:32] : data[31:0];

  pg_fifo #(.WIDTH(66), .DEPTH(16), .SLACK(4)) beats (
      .clk, .rst, .push(in_valid), .in({in_ends_low, in_ends, in_data}), .room(in_room),
      .valid(unused_valid), .ready(reading && (high || ends_low)), .out({ends_low, ends, data})
  );
  // A header is here only once all its beats are there, so `beats` fills first and never runs dry.
  pg_fifo #(.WIDTH(5), .DEPTH(16)) headers (
      .clk, .rst, .push(in_valid && in_ends), .in({in_syn, in_words}), .room(unused_room),
      .valid(waiting), .ready(begins), .out({next_syn, next_words})
  );

  always_ff @(posedge clk) begin
    reading <= reading ? !ending : begins;
    high <= !reading || !high;
    words <= reading ? words - 1'b1 : next_words;
    if (!reading) syn <= next_syn;

    {valid, first, last, left} <= {reading, !valid, ending, words, 2'b00};
    word <= {half[7:0], half[15:8], half[23:16], half[31:24]};
    if (rst) {reading, valid} <= '0;
  end
endmodule

`default_nettype wire
