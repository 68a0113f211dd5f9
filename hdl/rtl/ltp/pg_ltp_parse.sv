// The `ltp-parse` block: a datagram of LTP segments (RFC 5326 3) to descriptors, with
// a 64-bit word for each field. Signals carry the number of their stage after
// pg_ltp_scan.
//
// It is cut-through, and its status comes with the last beat.
//
// Latency: 33 clocks from the last beat, for a data segment of 15 octets with 8 of data.
// Throughput: data moves at a beat a clock, and a data segment takes at most 12 clocks
// more than its beats, or 13 if its data needs padding.
`default_nettype none

module pg_ltp_parse #(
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
  logic [63:0] data;
  logic [3:0] count;
  logic [7:0] op, flags;
  logic [15:0] unused_offset, unused_argument;

  pg_request #(.DATA_W(64)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid, .first(unused_first), .last, .data, .count, .offset(unused_offset), .too_long, .op, .flags,
      .argument(unused_argument)
  );

  // The octets before a beat are those of the beats before it in the queue.

  logic queued, queued_ready, queued_last;
  logic [63:0] queued_data;
  logic [71:0] history;
  logic [7:0] more, queued_kept, queued_ends, queued_refusal;

  wire [7:0] kept = ~(8'hff << count);
  wire unknown = op != pg_pkg::OP_PARSE || flags != '0;
  wire [7:0] refusal = too_long ? pg_pkg::STATUS_TOO_LONG : unknown ? pg_pkg::STATUS_BAD_OPERATION : pg_pkg::STATUS_OK;
  for (genvar i = 0; i < 8; i++) begin : g_more
    assign more[i] = data[8*i+7];
  end

  pg_fifo #(.WIDTH(89), .SLACK(1)) beats (
      .clk, .rst, .push(valid), .in({last, refusal, kept, kept & ~more, data}), .room,
      .valid(queued), .ready(queued_ready), .out({queued_last, queued_refusal, queued_kept, queued_ends, queued_data})
  );
  always_ff @(posedge clk) begin
    if (queued && queued_ready) history <= {queued_data, history[71:64]};
    if (rst) history <= '0;
  end

  logic out_room, measured, none, valid0, number0, zeros0, data0, last0, truncated0;
  logic [FIELDS-1:0] field0, field1, field3;
  logic [135:0] window0;
  logic [15:0] amount;
  logic [7:0] before0, after0, refusal0;
  logic [2:0] padding0;
  logic absent0;

  pg_ltp_scan scan (
      .clk, .rst, .in_valid(queued), .in_ready(queued_ready), .in_last(queued_last), .in_window({queued_data, history}),
      .in_kept(queued_kept), .in_ends(queued_ends), .in_refusal(queued_refusal), .measured, .amount, .none,
      .room(out_room), .valid(valid0), .field(field0), .number(number0), .zeros(zeros0), .absent(absent0), .data(data0),
      .window(window0), .spent_before(before0), .spent_after(after0), .padding(padding0), .last(last0),
      .truncated(truncated0), .refusal(refusal0)
  );

  // Stage 1 picks the ten octets that end with the field. Stage 2 cuts off those
  // before its start, and stage 3 joins the rest.

  function automatic logic [3:0] lanes(input logic [7:0] lowest);
    lanes = '0;
    for (int i = 0; i < 8; i++) lanes |= lowest[i] && lowest >> (i + 1) == '0 ? 4'(i + 1) : 4'd0;
  endfunction

  function automatic logic [79:0] ending_in(input logic [7:0] one_hot, input logic [135:0] octets);
    ending_in = '0;
    for (int i = 0; i < 8; i++) ending_in |= one_hot[i] ? octets[8*i+:80] : 80'd0;
  endfunction

  logic [3:1] valids, lasts;
  logic number1, word1, truncated1, cut2, overflow2, word2, number2, number3, carried, lone1, pair1;
  logic [3:0] from1, to1, earlier, from3, to3;
  logic [4:0] size2;
  logic [7:0] fault3;
  logic [63:0] plain1, plain2, plain3, joined3;
  logic [79:0] octets1, octets2, own2;

  wire [7:0] taken0 = after0 & ~before0, final0 = after0 & ~(after0 >> 1);
  wire [4:0] size1 = {1'b0, earlier} + {1'b0, to1 - from1};
  wire [15:0] amount1 = {lone1 || pair1 ? 2'd0 : octets1[57:56], lone1 ? 7'd0 : octets1[70:64], octets1[78:72]};
  logic [1:0] so_far;  // the SDNV's octets in earlier beats, up to 2

  always_ff @(posedge clk) begin
    valids <= {valids[2:1], valid0};
    lasts <= {lasts[2:1], last0};

    {field1, number1, truncated1} <= {field0, number0, truncated0};
    word1 <= field0 != '0;
    octets1 <= ending_in(final0, window0);
    plain1 <= zeros0 ? '0 : window0[135:72];
    from1 <= zeros0 ? '0 : lanes(before0);
    to1 <= absent0 ? 4'd8 : zeros0 ? {1'b0, padding0} : lanes(after0);
    lone1 <= so_far == 2'd0 && (taken0 & taken0 >> 1) == '0;
    pair1 <= so_far == 2'd0 && (taken0 & taken0 >> 2) == '0 || so_far == 2'd1 && (taken0 & taken0 >> 1) == '0;
    carried <= data0 || zeros0;
    if (number0) so_far <= field0 != '0 || last0 ? 2'd0 : so_far != '0 || (taken0 & taken0 >> 1) != '0 ? 2'd2 : {1'b0, taken0 != '0};

    measured <= field0[pg_ltp_pkg::SIZE] || field0[pg_ltp_pkg::LENGTH] || field0[pg_ltp_pkg::CLAIMS];
    if (measured) {none, amount} <= {1'b0, amount1} - 17'd1;
    if (number1) earlier <= word1 || lasts[1] ? '0 : size1 > 5'd10 ? 4'd10 : size1[3:0];
    size2 <= size1;
    {octets2, number2, word2, cut2} <= {octets1, number1, word1, truncated1 && lasts[1]};
    plain2 <= word1 ? {octets1[79:72], 56'd0} : plain1;

    {number3, plain3} <= {number2 && word2, plain2};
    if (overflow2) fault3 <= pg_pkg::STATUS_OVERFLOW;
    else fault3 <= cut2 ? pg_pkg::STATUS_TRUNCATED : pg_pkg::STATUS_OK;
    if (rst) {valids, lasts, field1, number1, so_far, earlier, measured} <= '0;
  end

  assign overflow2 = number2 && (word2 ? size2 > 5'd10 || size2 == 5'd10 && octets2[6:1] != '0 : size2 >= 5'd10);
  for (genvar i = 0; i < 10; i++) begin : g_own
    assign own2[8*i+:8] = {octets2[8*i+7] && size2 > 5'(9 - i), octets2[8*i+:7]};
  end

  pg_sdnv_join joiner (.clk, .octets(own2), .value(joined3));
  pg_delay #(.WIDTH(FIELDS + 8), .CLOCKS(2)) to_3 (
      .clk, .in({field1, word1 ? 8'h08 : carried ? {from1, to1} : 8'h00}), .out({field3, from3, to3})
  );

  // Stage 4 has the field as a number, and stage 8 its verdict.

  logic [8:4] pieces;
  logic [FIELDS-1:0] field4;
  logic [63:0] value4, piece4, piece8;
  logic [7:0] fault4, broken8, refusal8;
  logic [3:0] from8, to8;
  logic last4, last8;

  always_ff @(posedge clk) begin
    pieces <= rst ? '0 : {pieces[7:4], valids[3]};
    {field4, fault4, last4} <= {field3, fault3, lasts[3]};
    value4 <= number3 ? joined3 : {56'd0, plain3[63:56]};
    for (int i = 0; i < 8; i++) piece4[8*i+:8] <= number3 ? joined3[8*(7-i)+:8] : plain3[8*i+:8];
  end

  wire [FIELDS-1:0] valid_field4 = pieces[4] ? field4 : '0;
  wire [7:0] valid_fault4 = pieces[4] ? fault4 : '0;

  pg_ltp_rules rules (.clk, .rst, .field(valid_field4), .value(value4), .fault(valid_fault4), .last(last4), .status(broken8));
  pg_delay #(.WIDTH(65), .CLOCKS(4)) piece_to_8 (.clk, .in({last4, piece4}), .out({last8, piece8}));
  pg_delay #(.WIDTH(8), .CLOCKS(5)) lanes_to_8 (.clk, .in({from3, to3}), .out({from8, to8}));
  pg_delay #(.WIDTH(8), .CLOCKS(8)) refusal_to_8 (.clk, .in(refusal0), .out(refusal8));

  logic packed_valid, packed_last, out_valid, out_last;
  logic [63:0] packed_data, out_data;
  logic [3:0] packed_count, out_count;
  logic [7:0] packed_status, out_status;

  pg_packer #(.OCTETS(8), .SIDE_W(8)) packer (
      .clk, .rst, .in_valid(pieces[8]), .in_last(last8), .in_data(piece8), .in_from(from8), .in_to(to8),
      .in_side(refusal8[7] ? refusal8 : broken8), .out_valid(packed_valid), .out_last(packed_last), .out_data(packed_data),
      .out_count(packed_count), .out_side(packed_status)
  );
  pg_limit #(.OCTETS(8)) limit (
      .clk, .rst, .in_valid(packed_valid), .in_last(packed_last), .in_data(packed_data), .in_count(packed_count),
      .in_status(packed_status), .out_valid, .out_last, .out_data, .out_count, .out_status
  );
  pg_response #(.DATA_W(64), .DEPTH(32), .SLACK(15)) response (
      .clk, .rst, .room(out_room), .valid(out_valid), .last(out_last), .data(out_data), .count(out_count), .status(out_status),
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
