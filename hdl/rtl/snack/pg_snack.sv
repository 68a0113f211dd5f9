// The `snack` block: records the ranges that each connection has received, and
// gives its ACK number and SNACK options (SCPS-TP 3.5).
//
// Latency: 22 clocks for an `open` or a `segment`. Throughput: a `segment` every 9 clocks,
// on one context or many. A `report` with holes also waits for pg_snack_report.
`default_nettype none

module pg_snack #(
    parameter int DATA_W   = 64,
    parameter int CONTEXTS = 256,
    parameter int RANGES   = 16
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
  localparam int SLOT_W = CONTEXTS > 1 ? $clog2(CONTEXTS) : 1;
  localparam int RANK_W = $clog2(RANGES + 1);

  if (DATA_W != 64) begin : g_bad
    pg_error_DATA_W_must_be_64 stop ();
  end

  function automatic logic [63:0] reversed(input logic [63:0] octets);
    for (int i = 0; i < 8; i++) reversed[8*i+:8] = octets[8*(7-i)+:8];
  endfunction

  // Every valid request is one beat.

  logic room, ready, valid, first, last, too_long;
  logic [63:0] data;
  logic [3:0] count;
  logic [7:0] op, flags;
  logic [15:0] unused_offset, argument;

  pg_request #(.DATA_W(64)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room(room && ready), .valid, .first, .last, .data, .count, .offset(unused_offset), .too_long, .op, .flags, .argument
  );

  logic [2:1] pushes;
  logic too_long1, unknown1, bad_slot1, misshapen1;
  logic [7:0] refusal2;
  logic [SLOT_W+66:0] request2;
  wire no_unit = data[8*pg_pkg::SNACK_OPEN_REQUEST_UNIT_AT+:8*pg_pkg::SNACK_OPEN_REQUEST_UNIT_LEN] == '0;

  pg_delay #(.WIDTH(SLOT_W + 67), .CLOCKS(2)) request_to_2 (
      .clk, .in({op[1:0], flags[0], argument[SLOT_W-1:0], reversed(data)}), .out(request2)
  );

  always_ff @(posedge clk) begin
    pushes <= rst ? '0 : {pushes[1], valid && last};
    too_long1 <= too_long;
    unknown1 <= op > pg_pkg::OP_REPORT || (flags & ~(op == pg_pkg::OP_REPORT ? pg_pkg::FLAG_LONG : 8'h00)) != '0;
    bad_slot1 <= {1'b0, argument} >= 17'(CONTEXTS);
    case (op[1:0])
      pg_pkg::OP_SEGMENT[1:0]: misshapen1 <= !first || count != 4'(pg_pkg::SNACK_SEGMENT_REQUEST_LEN);
      pg_pkg::OP_OPEN[1:0]: misshapen1 <= !first || count != 4'(pg_pkg::SNACK_OPEN_REQUEST_LEN) || no_unit;
      pg_pkg::OP_CLOSE[1:0]: misshapen1 <= !first || count != 4'(pg_pkg::SNACK_CLOSE_REQUEST_LEN);
      default: misshapen1 <= !first || count != 4'(pg_pkg::SNACK_REPORT_REQUEST_LEN);
    endcase

    if (too_long1) refusal2 <= pg_pkg::STATUS_TOO_LONG;
    else if (unknown1) refusal2 <= pg_pkg::STATUS_BAD_OPERATION;
    else if (bad_slot1) refusal2 <= pg_pkg::STATUS_BAD_SLOT;
    else refusal2 <= misshapen1 ? pg_pkg::STATUS_BAD_REQUEST : pg_pkg::STATUS_OK;
  end

  logic queued, finish, long_form;
  logic [1:0] operation;
  logic [SLOT_W-1:0] slot;
  logic [31:0] from, to;
  logic [7:0] refusal;
  wire [7:0] space = from[31:24];

  pg_fifo #(.WIDTH(SLOT_W + 75), .SLACK(3)) requests (
      .clk, .rst, .push(pushes[2]), .in({refusal2, request2}), .room,
      .valid(queued), .ready(finish), .out({refusal, operation, long_form, slot, from, to})
  );

  // One request at a time. `step[n]` is clock n of pg_range_table.

  logic [7:1] step;
  logic busy, out_room, add, open, close, is_open, full;
  logic [31:0] ack, new_ack, ranked_from, ranked_to;
  logic [15:0] unit;
  logic [RANK_W-1:0] entries, rank;
  logic [31:0] length, height;
  logic news, fresh, reporting, answered, start, reported;
  logic [7:0] status;

  wire begins = queued && out_room && !busy;

  pg_range_table #(.CONTEXTS(CONTEXTS), .RANGES(RANGES), .NUMBER_W(32), .NOTE_W(16)) ranges (
      .clk, .rst, .ready, .start(begins), .slot, .from, .to, .new_note(to[31:16]), .add(add && !full), .open, .close,
      .is_open, .floor(ack), .note(unit), .entries, .full, .new_floor(new_ack), .rank, .ranked_from, .ranked_to
  );

  wire segment = operation == pg_pkg::OP_SEGMENT[1:0], report = operation == pg_pkg::OP_REPORT[1:0];
  wire opening = operation == pg_pkg::OP_OPEN[1:0], closing = operation == pg_pkg::OP_CLOSE[1:0];
  wire accepted = !status[7];

  always_ff @(posedge clk) begin
    step <= {step[6:1], begins};
    busy <= begins || busy && !finish;

    length <= to - from;
    height <= to - ack;  // clock 3
    news <= segment && length != '0 && height != '0 && !height[31];

    // Clock 5. RFC 7323 2.3: no window reaches 2^30.
    if (refusal[7]) status <= refusal;
    else if (!is_open && !opening) status <= pg_pkg::STATUS_NO_CONTEXT;
    else if (segment && length[31:30] != '0) status <= pg_pkg::STATUS_BAD_REQUEST;
    else status <= news && height[30] ? pg_pkg::STATUS_OUT_OF_WINDOW : pg_pkg::STATUS_OK;

    // Clock 6.
    add <= step[5] && accepted && news;
    open <= step[5] && accepted && opening;
    close <= step[5] && accepted && closing;
    start <= step[5] && accepted && report && entries != '0 && space >= 8'd6;
    answered <= accepted && (segment || report);

    if (step[6]) {fresh, reporting} <= {add, start};
    finish <= step[7] && !reporting || reported;
    if (rst) {step, busy, add, open, close, start, finish} <= '0;
  end

  // The response: the ACK number, any options, and an empty last piece.

  logic option_valid, piece_valid, piece_last, packed_valid, packed_last;
  logic [63:0] option, piece, packed_data;
  logic [3:0] option_count, piece_count, packed_count;
  logic [7:0] piece_status, packed_status;
  wire unused = ^{ranked_from[31:30], ranked_to[31:30]};

  pg_snack_report #(.RANK_W(RANK_W)) options (
      .clk, .rst, .start, .long_form, .space, .ack(ack[29:0]), .unit, .entries, .rank, .ranked_from(ranked_from[29:0]),
      .ranked_to(ranked_to[29:0]), .piece_valid(option_valid), .piece(option), .piece_count(option_count), .done(reported)
  );

  always_ff @(posedge clk) begin
    piece_valid <= !rst && (step[7] || option_valid || finish);
    piece_last <= finish;
    piece <= reversed(option_valid ? option : {fresh ? new_ack : ack, 32'd0});
    piece_count <= option_valid ? option_count : step[7] && answered ? 4'd4 : 4'd0;
    piece_status <= fresh && full ? pg_pkg::STATUS_TABLE_FULL : status;
  end

  pg_packer #(.OCTETS(8), .SIDE_W(8)) packer (
      .clk, .rst, .in_valid(piece_valid), .in_last(piece_last), .in_data(piece), .in_from(4'd0), .in_to(piece_count),
      .in_side(piece_status), .out_valid(packed_valid), .out_last(packed_last), .out_data(packed_data),
      .out_count(packed_count), .out_side(packed_status)
  );

  // The longest report is 32 beats, and the one before may still be in the packer.
  pg_response #(.DATA_W(64), .DEPTH(64), .SLACK(36)) response (
      .clk, .rst, .room(out_room), .valid(packed_valid), .last(packed_last), .data(packed_data), .count(packed_count),
      .status(packed_status), .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
