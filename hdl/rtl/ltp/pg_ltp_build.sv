// The `ltp-build` block: descriptors, with a 64-bit word for each field, to a datagram
// of LTP segments (RFC 5326 3). Signals carry the number of their stage.
//
// It is cut-through, and its status comes with the last beat.
//
// Latency: 23 clocks from the last beat, for a data segment of 15 octets with 8 of data.
// Throughput: a word a clock, and 3 clocks more for a data segment.
`default_nettype none

module pg_ltp_build #(
    parameter int DATA_W = 64
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 s_axis_tvalid,
    output logic                s_axis_tready,
    input  wire  [  DATA_W-1:0] s_axis_tdata,
    input  wire  [DATA_W/8-1:0] s_axis_tkeep,
    input  wire                 s_axis_tlast,
    input  wire  [        31:0] s_axis_tuser,

    output logic                m_axis_tvalid,
    input  wire                 m_axis_tready,
    output logic [  DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic                m_axis_tlast,
    output logic [         7:0] m_axis_tuser
);
  localparam int FIELDS = pg_ltp_pkg::FIELDS;

  if (DATA_W != 64) begin : g_bad
    pg_error_DATA_W_must_be_64 stop ();
  end

  logic room, valid, last, too_long, unused_first;
  logic [63:0] data, big_endian;
  logic [3:0] count;
  logic [7:0] op, flags;
  logic [15:0] unused_offset, unused_argument;

  pg_request #(.DATA_W(64)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid, .first(unused_first), .last, .data, .count, .offset(unused_offset), .too_long, .op, .flags,
      .argument(unused_argument)
  );
  for (genvar i = 0; i < 8; i++) begin : g_octet
    assign big_endian[8*i+:8] = data[8*(7-i)+:8];
  end

  wire [7:0] refused =
      too_long ? pg_pkg::STATUS_TOO_LONG :
      op != pg_pkg::OP_BUILD || flags != '0 ? pg_pkg::STATUS_BAD_OPERATION :
      count[2:0] != '0 ? pg_pkg::STATUS_BAD_REQUEST :
      !count[3] ? pg_pkg::STATUS_TRUNCATED : pg_pkg::STATUS_OK;

  logic queued, queued_last, take, out_room;
  logic [63:0] word;
  logic [7:0] refusal;

  pg_fifo #(.WIDTH(73), .SLACK(1)) words (
      .clk, .rst, .push(valid), .in({last, refused, big_endian}), .room, .valid(queued), .ready(take), .out({queued_last, refusal, word})
  );

  // Stage 0 names each word. After the last, `ending` lets any pause pass, and then
  // sees whether a segment is complete.

  logic [FIELDS-1:0] at;
  logic is_number, is_octet, is_absent, ending, none, last_word;
  logic [15:0] amount;
  logic [12:0] words_left;

  wire in_data = at[pg_ltp_pkg::DATA];
  wire pausing = at[pg_ltp_pkg::ROUTE] || at[pg_ltp_pkg::MEASURE];
  assign take = out_room && !pausing && !ending;
  wire taken = take && queued;
  wire ends = out_room && !pausing && ending;

  pg_ltp_grammar grammar (
      .clk, .restart(rst || ends), .step(pausing || taken && (!in_data || last_word)), .octet(word[7:0]), .amount, .none,
      .at, .is_number, .is_octet, .is_absent
  );

  logic [6:1] valids;
  logic [FIELDS-1:0] field1, field2;
  logic [63:0] value1, value2, value6;
  logic [7:0] refusal1, refusal6, fault2, broken6;
  logic [3:0] from1, to1, from6, to6, unused_size;
  logic last1, last2, last6, number1, number6, octet1, absent1, cut1;

  always_ff @(posedge clk) begin
    ending <= taken && queued_last || ending && !ends;
    if (at[pg_ltp_pkg::SIZE] || at[pg_ltp_pkg::LENGTH] || at[pg_ltp_pkg::CLAIMS]) {none, amount} <= {1'b0, word[15:0]} - 17'd1;
    if (!in_data) {words_left, last_word} <= {amount[15:3], amount[15:3] == '0};
    else if (taken) {words_left, last_word} <= {words_left - 1'b1, words_left == 13'd1};

    valids <= {valids[5:1], taken || ends};
    {last1, value1} <= {ends, word};
    if (taken) refusal1 <= refusal;
    field1 <= taken && (is_number || is_octet) ? at : '0;
    {number1, octet1, absent1} <= taken ? {is_number, is_octet, is_absent} : '0;
    cut1 <= ends && !at[pg_ltp_pkg::CONTROL];
    from1 <= taken && is_octet ? 4'd7 : 4'd0;
    to1 <= !taken || is_absent ? 4'd0 : in_data && last_word ? {1'b0, amount[2:0]} + 4'd1 : 4'd8;

    {last2, field2, value2} <= {last1, field1, value1};
    if (cut1) fault2 <= pg_pkg::STATUS_TRUNCATED;
    else if (octet1 && value1[63:8] != '0 || absent1 && value1 != '0) fault2 <= pg_pkg::STATUS_BAD_REQUEST;
    else fault2 <= pg_pkg::STATUS_OK;
    if (rst) {ending, valids, last1, last2, field1, field2, octet1, absent1, cut1, fault2} <= '0;
  end

  pg_ltp_rules rules (.clk, .rst, .field(field2), .value(value2), .fault(fault2), .last(last2), .status(broken6));
  pg_delay #(.WIDTH(65), .CLOCKS(4)) value_to_6 (.clk, .in({last2, value2}), .out({last6, value6}));
  pg_delay #(.WIDTH(17), .CLOCKS(5)) piece_to_6 (.clk, .in({number1, from1, to1, refusal1}), .out({number6, from6, to6, refusal6}));

  pg_sdnv_writer #(.DEPTH(32), .SLACK(6)) writer (
      .clk, .rst, .room(out_room), .valid(valids[6]), .last(last6), .number(number6), .value(value6), .from(from6), .to(to6),
      .status(refusal6[7] ? refusal6 : broken6), .size(unused_size),
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
