// Cuts a datagram's beats into fields. On each clock it takes one field that ends in
// the current beat, or the beat's share of some data, or else moves to the next beat.
// What it took are the lanes of that beat that are spent after and were not before.
//
// It needs each length and claim count back as `amount`, a clock after `measured`.
// No finding of pg_ltp_rules stops it, so nothing else feeds back.
//
// Latency: 1 clock. Throughput: a beat a clock, a clock for each field, and 3 more
// for a data segment.
`default_nettype none

module pg_ltp_scan (
    input  wire                            clk,
    input  wire                            rst,

    input  wire                            in_valid,
    output logic                           in_ready,
    input  wire                            in_last,
    input  wire  [                  135:0] in_window,  // a beat above the nine octets before it
    input  wire  [                    7:0] in_kept,
    input  wire  [                    7:0] in_ends,    // kept lanes with the top bit clear
    input  wire  [                    7:0] in_refusal,

    input  wire                            measured,
    input  wire  [                   15:0] amount,     // less one
    input  wire                            none,

    input  wire                            room,
    output logic                           valid,
    output logic [pg_ltp_pkg::FIELDS-1:0] field,      // of a number or an octet; otherwise zero
    output logic                           number,     // these lanes are all or part of an SDNV
    output logic                           zeros,      // lanes of zeros, for padding or an absent field
    output logic                           absent,
    output logic                           data,
    output logic [                  135:0] window,
    output logic [                    7:0] spent_before,
    output logic [                    7:0] spent_after,
    output logic [                    2:0] padding,
    output logic                           last,
    output logic                           truncated,
    output logic [                    7:0] refusal
);
  logic [pg_ltp_pkg::FIELDS-1:0] at;
  logic is_number, is_octet, is_absent;

  logic loaded, beat_last, has_end, has_octet, pads, known, extra, no_beats, overran, begun;
  logic [135:0] beat;
  logic [7:0] unread, ends, spent, beat_refusal;
  logic [12:0] beats;
  logic [2:0] last_lane;

  wire in_data = at[pg_ltp_pkg::DATA], in_measure = at[pg_ltp_pkg::MEASURE];
  wire data_ends = no_beats && !extra;
  wire go = loaded && room && !pads;
  wire exhausted = is_number && !has_end || is_octet && !has_octet || in_data && !data_ends;
  wire step = go && !exhausted && (!in_measure || known);
  wire leave = go && exhausted;
  wire takes_lanes = is_number || is_octet || in_data;
  assign in_ready = !loaded || leave;

  logic [7:0] above;  // the lanes after this field's last
  logic [7:0] octet;
  logic [3:0] position;

  function automatic logic [7:0] lowest_octet(input logic [63:0] octets, input logic [7:0] lanes);
    lowest_octet = '0;
    for (int i = 0; i < 8; i++) lowest_octet |= lanes[i] ? octets[8*i+:8] : 8'h00;
  endfunction

  wire [8:0] boundary = {spent, 1'b1} & ~{1'b0, spent};  // one-hot: the first lane not spent
  assign octet = lowest_octet(beat[135:72], boundary[7:0]);
  assign position = {boundary[8], |(boundary[7:0] & 8'hf0), |(boundary[7:0] & 8'hcc), |(boundary[7:0] & 8'haa)};

  for (genvar i = 0; i < 8; i++) begin : g_lane
    if (i == 0) begin : g_first
      assign above[i] = 1'b0;
    end else begin : g_later
      assign above[i] = is_number ? ends[i-1:0] != '0 : is_octet ? !spent[i-1] : last_lane < 3'(i);
    end
  end

  pg_ltp_grammar grammar (
      .clk, .restart(rst || leave && beat_last), .step, .octet, .amount, .none, .at, .is_number, .is_octet, .is_absent
  );

  always_ff @(posedge clk) begin
    if (in_ready) begin
      {loaded, beat_last, beat, beat_refusal} <= {in_valid, in_last, in_window, in_refusal};
      {unread, ends, spent} <= {in_kept, in_ends, 8'h00};
      {has_octet, has_end} <= {in_kept[0], in_ends != '0};
    end else if (go && takes_lanes) begin
      {unread, ends, spent} <= {unread & above, ends & above, ~above};
      {has_octet, has_end} <= {(unread & above) != '0, (ends & above) != '0};
    end

    // A length is known 3 clocks after its field, so none is left from a datagram before.
    known <= measured || known && !at[pg_ltp_pkg::TAG] && !at[pg_ltp_pkg::OFFSET] && !at[pg_ltp_pkg::LOWER];
    if (in_measure) begin
      {extra, last_lane} <= position + {1'b0, amount[2:0]};
      beats <= amount[15:3];
      no_beats <= amount[15:3] == '0;
      padding <= ~amount[2:0];
    end else if (go && in_data) begin
      extra <= 1'b0;
      if (!extra) {beats, no_beats} <= {beats - 1'b1, beats == 13'd1};
    end
    pads <= pads ? !room : go && in_data && data_ends && padding != '0;
    if (go) begin
      overran <= !(exhausted && beat_last) && (overran || in_data && data_ends && !unread[last_lane]);
      begun <= !(exhausted && beat_last);
    end

    valid <= go || pads && room;
    field <= step && (is_number || is_octet) ? at : '0;
    number <= go && is_number;
    zeros <= pads || is_absent;
    absent <= !pads && is_absent;
    data <= !pads && in_data;
    window <= beat;
    spent_before <= spent;
    spent_after <= in_data && !data_ends ? 8'hff : is_number && !has_end ? spent | unread : ~above;
    last <= leave && beat_last;
    truncated <= !at[pg_ltp_pkg::CONTROL] || overran || !begun;
    refusal <= beat_refusal;
    if (rst) {loaded, pads, overran, begun, valid, field, number, last} <= '0;
  end
endmodule

`default_nettype wire
