// The `scps-options` block: a TCP header's SCPS-TP and I-PEP options, as a record of 32 octets.
//
// Every header is skimmed a word a clock, while its request waits in the store. That
// settles all but a SYN with extended capabilities, which is then read an octet a clock:
//
//   front -+-> words -> skim -> summaries --------+
//          +-> store -> octets -> list -> extended +-> record
//
// Latency: 24 clocks from the last beat, for a header with no options. The response
// starts after the request's last beat. Throughput: a beat a clock
// and 3 clocks between requests; docs/performance.md gives the bound for such a SYN.
`default_nettype none

module pg_scps_options #(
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

  logic room, store_room, words_room, front_valid, front_last, front_in_header, front_low, front_ends, front_syn;
  logic [63:0] front_data;
  logic [7:0] front_keep, front_status;
  logic [3:0] front_words;

  always_ff @(posedge clk) room <= !rst && store_room && words_room;

  pg_options_front front (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser, .room,
      .valid(front_valid), .last(front_last), .data(front_data), .keep(front_keep), .in_header(front_in_header),
      .ends_low(front_low), .ends(front_ends), .words(front_words), .syn(front_syn), .status(front_status)
  );

  // A word a clock.

  logic summary_room, word_valid, word_first, word_last, word_syn, skimmed, summary_valid, start;
  logic [31:0] word;
  logic [5:0] word_left;
  logic [61:0] summary;
  logic header_bad, header_extended, header_has_capabilities, header_boundary, header_corruption;
  logic [15:0] header_capabilities;
  logic [2:0] header_snacks;
  logic [31:0] header_hole;
  logic [5:0] header_vector_len;

  pg_options_words gather (
      .clk, .rst, .in_room(words_room), .in_valid(front_valid && front_in_header), .in_data(front_data),
      .in_ends_low(front_low), .in_ends(front_ends), .in_words(front_words), .in_syn(front_syn),
      .out_room(summary_room), .valid(word_valid), .first(word_first), .last(word_last), .word, .left(word_left), .syn(word_syn)
  );
  pg_options_skim skim (
      .clk, .rst, .in_valid(word_valid), .in_first(word_first), .in_last(word_last), .in_word(word), .in_left(word_left),
      .in_syn(word_syn), .valid(skimmed), .bad(summary[61]), .extended(summary[60]), .has_capabilities(summary[59]),
      .has_boundary(summary[58]), .has_corruption(summary[57]), .capabilities(summary[56:41]), .snacks(summary[40:38]),
      .hole(summary[37:6]), .vector_len(summary[5:0])
  );
  // Headers are at least two clocks apart, so no more than five are on the way.
  pg_fifo #(.WIDTH(62), .DEPTH(16), .SLACK(5)) summaries (
      .clk, .rst, .push(skimmed), .in(summary), .room(summary_room), .valid(summary_valid), .ready(start),
      .out({
        header_bad, header_extended, header_has_capabilities, header_boundary, header_corruption,
        header_capabilities, header_snacks, header_hole, header_vector_len
      })
  );

  // An octet a clock. The store is deep enough to hide the skim's latency.

  logic beat_valid, beat_ready, beat_last, beat_ends_low, beat_ends, done, truncated, bad, list_bad, extended_bad;
  logic [63:0] beat_data;
  logic [7:0] beat_keep, beat_status, list_octet, body_octet;
  logic list_valid, list_last, second, opens, body_valid, body_last;
  logic has_capabilities, has_boundary, has_corruption, has_session, has_target, has_option_data;
  logic [15:0] capabilities;
  logic [7:0] snacks, vector_len, option_data, vendors, others;
  logic [31:0] hole;
  logic [23:0] session;
  logic [47:0] target;
  logic [9:0] vendor_id, other_space;
  logic [8:0] other_type;

  pg_fifo #(.WIDTH(83), .DEPTH(64), .SLACK(4)) store (
      .clk, .rst, .push(front_valid), .in({front_status, front_last, front_low, front_ends, front_keep, front_data}),
      .room(store_room), .valid(beat_valid), .ready(beat_ready),
      .out({beat_status, beat_last, beat_ends_low, beat_ends, beat_keep, beat_data})
  );
  // An octet takes a clock here, two in each of the next two modules, and one into `bad`.
  pg_options_octets #(.SETTLE(6)) octets (
      .clk, .rst, .start, .wanted(header_extended), .bad, .option_data, .done, .truncated,
      .beat_valid, .beat_ready, .beat_last, .beat_data, .beat_keep, .beat_ends_low, .beat_ends,
      .valid(list_valid), .last(list_last), .octet(list_octet), .second
  );
  pg_options_list list (
      .clk, .start, .header_bad, .header_boundary, .header_corruption, .header_snacks, .header_hole, .header_vector_len,
      .in_valid(list_valid), .in_last(list_last), .in_octet(list_octet), .second,
      .opens, .valid(body_valid), .last(body_last), .octet(body_octet),
      .bad(list_bad), .has_boundary, .has_corruption, .snacks, .hole, .vector_len
  );
  pg_options_extended extended (
      .clk, .start, .in_opens(opens), .in_valid(body_valid), .in_last(body_last), .in_octet(body_octet), .second,
      .bad(extended_bad), .has_session, .has_target, .has_option_data, .session, .target, .option_data,
      .vendors, .others, .vendor_id, .other_space, .other_type
  );

  wire [7:0] present =
      (has_capabilities ? pg_pkg::PRESENT_CAPABILITIES : '0) | (has_boundary ? pg_pkg::PRESENT_RECORD_BOUNDARY : '0) |
      (has_corruption ? pg_pkg::PRESENT_CORRUPTION : '0) | (has_session ? pg_pkg::PRESENT_SESSION : '0) |
      (has_target ? pg_pkg::PRESENT_TARGET : '0) | (has_option_data ? pg_pkg::PRESENT_OPTION_DATA : '0);
  wire [8*pg_pkg::SCPS_OPTIONS_PARSE_RESPONSE_LEN-1:0] record = {
    present, capabilities, snacks, hole, vector_len, session, 16'({option_data, 1'b0}), target,
    vendors, others, 16'(vendor_id), 16'(other_space), 16'(other_type), 32'd0
  };

  // One request at a time holds the record, from `start` until its response is queued.

  logic response_room, idle, out_valid, out_last;
  logic [3:0] sending;  // one-hot: the record's beat
  logic [7:0] error, out_status;
  logic [63:0] part, out_data;

  always_comb begin
    part = '0;
    for (int i = 0; i < 4; i++) if (sending[i]) part |= record[64*(3-i)+:64];
  end

  wire begins = idle && summary_valid && response_room;

  always_ff @(posedge clk) begin
    start <= begins;
    idle <= idle ? !begins : sending[2];
    if (start) {has_capabilities, capabilities} <= {header_has_capabilities, header_capabilities};
    bad <= list_bad || extended_bad;
    if (done) error <= beat_status;
    sending <= {sending[2:0], done};

    {out_valid, out_last} <= {sending != '0, sending[3]};
    if (sending != '0) for (int i = 0; i < 8; i++) out_data[8*i+:8] <= bad ? '0 : part[8*(7-i)+:8];
    out_status <= error[7] ? error : truncated ? pg_pkg::STATUS_TRUNCATED : bad ? pg_pkg::STATUS_BAD_OPTIONS : pg_pkg::STATUS_OK;
    if (rst) {idle, start, sending, out_valid} <= 7'h40;
  end

  // `room` has yet to count the record before, and must cover the next as well.
  pg_response #(.DATA_W(64), .DEPTH(16), .SLACK(6)) response (
      .clk, .rst, .room(response_room), .valid(out_valid), .last(out_last), .data(out_data), .count(4'd8), .status(out_status),
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
