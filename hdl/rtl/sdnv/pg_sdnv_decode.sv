// The `sdnv-decode` block: a run of SDNVs to a run of big-endian 64-bit values.
//
// The front takes a beat a clock, checks it, and queues it with the nine octets
// before it if any SDNV ends in it. The back takes one ending a clock, and reads
// the value backwards from there. So no value's place depends on another's length.
//
// Latency: 11 clocks for one SDNV. Throughput: a value a clock, or a beat in every
// clock when the SDNVs average more than eight octets.
`default_nettype none

module pg_sdnv_decode #(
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

  function automatic logic [7:0] without_lowest(input logic [7:0] lanes);
    for (int i = 0; i < 8; i++) without_lowest[i] = lanes[i] && (lanes & ~(8'hff << i)) != '0;
  endfunction

  function automatic logic at_most_one(input logic [7:0] lanes);
    at_most_one = without_lowest(lanes) == '0;
  endfunction

  // The front.

  logic [ 71:0] history;
  wire  [135:0] window = {data, history};
  wire  [  7:0] kept = ~(8'hff << count);
  logic [ 16:0] more;
  for (genvar i = 0; i < 17; i++) begin : g_more
    assign more[i] = window[8*i+7];
  end

  logic valid1, last1, too_long1, unknown1, cut1, overflowed, push2, last2, single2;
  logic [7:0] ends1, ends2, overflows1, status2;
  logic [135:0] window1, window2;

  always_ff @(posedge clk) begin
    if (valid) history <= last ? '0 : window[135:64];
    {valid1, last1, too_long1, window1} <= {valid, last, too_long, window};
    unknown1 <= op != pg_pkg::OP_DECODE || flags != '0;
    ends1 <= kept & ~more[16:9];
    cut1 <= (more[16:9] & ~(kept >> 1)) != '0;
    // A tenth octet must be the last, and the first of ten has room for one bit.
    for (int i = 0; i < 8; i++) overflows1[i] <= kept[i] && &more[i+:9] && (more[i+9] || window[8*i+1+:6] != '0);

    if (valid1) overflowed <= !last1 && (overflowed || overflows1 != '0);
    {last2, ends2, window2} <= {last1, ends1, window1};
    push2 <= valid1 && (last1 || ends1 != '0);
    single2 <= at_most_one(ends1);
    if (too_long1) status2 <= pg_pkg::STATUS_TOO_LONG;
    else if (unknown1) status2 <= pg_pkg::STATUS_BAD_OPERATION;
    else if (overflowed || overflows1 != '0) status2 <= pg_pkg::STATUS_OVERFLOW;
    else status2 <= cut1 ? pg_pkg::STATUS_TRUNCATED : pg_pkg::STATUS_OK;

    if (rst) begin
      history <= '0;
      {valid1, overflowed, push2} <= '0;
    end
  end

  logic queued, queued_last, queued_single, out_room, busy, free, last3;
  logic [7:0] queued_ends, queued_status, ends3, later3, status3;
  logic [135:0] queued_window, window3;

  pg_fifo #(.WIDTH(154), .DEPTH(32), .SLACK(3)) beats (
      .clk, .rst, .push(push2), .in({last2, single2, ends2, status2, window2}), .room,
      .valid(queued), .ready(free && out_room), .out({queued_last, queued_single, queued_ends, queued_status, queued_window})
  );

  // The back. `free` says that the beat in stage 3 has at most one ending left.

  logic [6:4] valids;
  logic last4, last5, last6, any4, any5, too_many;
  logic [2:0] lane4;
  logic [3:0] count6;
  logic [7:0] status4, status5, status6;
  logic [12:0] values;
  logic [135:0] window4;
  logic [79:0] octets5;
  logic [63:0] value6, data6;

  always_ff @(posedge clk) begin
    if (free) begin
      {last3, status3, window3} <= {queued_last, queued_status, queued_window};
      ends3  <= queued_ends;
      later3 <= without_lowest(queued_ends);
      busy   <= queued && out_room;
      free   <= !(queued && out_room) || queued_single;
    end else begin
      ends3  <= later3;
      later3 <= without_lowest(later3);
      free   <= at_most_one(later3);
    end

    valids <= {valids[5] && (last5 || !too_many), valids[4], busy};
    {last4, status4, window4} <= {last3 && free, status3, window3};
    any4  <= ends3 != '0 || status3[7];  // an error may follow values, so its beat is not empty
    lane4 <= '0;
    for (int i = 7; i >= 0; i--) if (ends3[i]) lane4 <= 3'(i);

    {last5, any5, status5} <= {last4, any4, status4};
    octets5 <= window4[{2'b00, lane4, 3'b000}+:80];

    if (valids[5]) begin
      values   <= last5 ? '0 : values + 1'b1;
      too_many <= !last5 && (too_many || values == 13'(pg_pkg::MAX_VALUES - 1));
    end
    last6   <= last5;
    count6  <= any5 ? 4'd8 : 4'd0;
    status6 <= too_many && !status5[7] ? pg_pkg::STATUS_TOO_LONG : status5;

    if (rst) begin
      {busy, valids, values, too_many} <= '0;
      free <= 1'b1;
    end
  end

  pg_sdnv_join joiner (.clk, .octets(octets5), .value(value6));
  for (genvar i = 0; i < 8; i++) begin : g_octet
    assign data6[8*i+:8] = value6[8*(7-i)+:8];
  end

  // A beat that has started gives up to eight values without looking for room.
  pg_response #(.DATA_W(64), .DEPTH(32), .SLACK(11)) response (
      .clk, .rst, .room(out_room), .valid(valids[6]), .last(last6), .data(data6), .count(count6), .status(status6),
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
