// Takes requests that hold a TCP segment, and finds where each header ends (RFC 9293 3.1).
//
// It passes on the beats from the third, in whose high half the options start. A request
// that stops short passes on its last beat as the end of its header, so every request has
// exactly one beat with both `in_header` and `ends`. `words` and `syn` count on that beat,
// and `status` on the last.
//
// Latency: 2 clocks. Throughput: a beat a clock, with no gap between packets.
`default_nettype none

module pg_options_front (
    input  wire         clk,
    input  wire         rst,

    input  wire         s_axis_tvalid,
    output logic        s_axis_tready,
    input  wire  [63:0] s_axis_tdata,
    input  wire  [ 7:0] s_axis_tkeep,
    input  wire         s_axis_tlast,
    input  wire  [31:0] s_axis_tuser,
    input  wire         room,

    output logic        valid,
    output logic        last,
    output logic [63:0] data,
    output logic [ 7:0] keep,
    output logic        in_header,
    output logic        ends,
    output logic        ends_low,  // with lane 3, and not lane 7
    output logic [ 3:0] words,     // of options
    output logic        syn,
    output logic [ 7:0] status
);
  logic valid1, first1, last1, too_long1;
  logic [63:0] data1;
  logic [3:0] count1;
  logic [7:0] op1, flags1;
  logic [15:0] unused_offset, unused_argument;

  pg_request #(.DATA_W(64)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid(valid1), .first(first1), .last(last1), .data(data1), .count(count1), .offset(unused_offset),
      .too_long(too_long1), .op(op1), .flags(flags1), .argument(unused_argument)
  );

  logic second, in_options, in_payload;  // where the next beat lies
  logic undersized, whole, too_long2, unknown2;
  logic [2:0] beat;  // from the third

  wire [3:0] data_offset = data1[39:36];
  wire closing = in_options && beat == words[3:1];
  wire ending = closing || last1;

  always_ff @(posedge clk) begin
    valid <= valid1 && (in_options || in_payload || last1);
    {last, data, too_long2} <= {last1, data1, too_long1};
    keep <= ~(8'hff << count1);
    in_header <= !in_payload;
    {ends, ends_low} <= {ending, ending && !words[0]};
    unknown2 <= flags1 != '0 || op1 != pg_pkg::OP_PARSE;

    if (valid1) begin
      second <= first1 && !last1;
      in_options <= (second || in_options) && !ending;
      in_payload <= (in_payload || closing) && !last1;
      beat <= second ? '0 : beat + 1'b1;
      if (second) begin
        undersized <= data_offset < 4'd5;
        words <= data_offset - 4'd5;
        syn <= data1[41];
      end
      if (!in_payload) whole <= closing && !undersized && count1 >= (words[0] ? 4'd8 : 4'd4);
    end
    if (rst) {valid, second, in_options, in_payload, words, syn} <= '0;
  end

  assign status =
      too_long2 ? pg_pkg::STATUS_TOO_LONG :
      unknown2 ? pg_pkg::STATUS_BAD_OPERATION :
      whole ? pg_pkg::STATUS_OK : pg_pkg::STATUS_MALFORMED_TRANSPORT;
endmodule

`default_nettype wire
