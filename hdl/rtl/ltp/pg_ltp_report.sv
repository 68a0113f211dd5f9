// The `ltp-report` block: records the ranges that each session has received, and
// writes its report segments (RFC 5326 6.11).
//
// Latency: 35 clocks from the last beat for a `segment`, and 110 for a `report` of one
// claim that follows it at once.
// Throughput: a `segment` every 11 clocks, on one context or many. A `report` also
// waits for pg_ltp_claims.
`default_nettype none

module pg_ltp_report #(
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
  localparam int NUMBER_W = 36;  // two block RAMs an entry; offsets stay below the top bit, so they never wrap

  if (DATA_W != 64) begin : g_bad
    pg_error_DATA_W_must_be_64 stop ();
  end

  logic room, ready, valid, last, too_long, unused_first;
  logic [63:0] data, big_endian;
  logic [3:0] count;
  logic [7:0] op, flags;
  logic [15:0] offset, argument;

  pg_request #(.DATA_W(64)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room(room && ready), .valid, .first(unused_first), .last, .data, .count, .offset, .too_long, .op, .flags, .argument
  );
  for (genvar i = 0; i < 8; i++) begin : g_octet
    assign big_endian[8*i+:8] = data[8*(7-i)+:8];
  end

  logic [2:1] pushes;
  logic too_long1, unknown1, bad_slot1, misshapen1;
  logic [7:0] refusal2;
  logic [SLOT_W+66:0] word2;

  // Where the last word of each request starts.
  localparam logic [15:0] SEGMENT_LAST_WORD = 16'(pg_pkg::LTP_REPORT_SEGMENT_REQUEST_LEN - 8);
  localparam logic [15:0] REPORT_LAST_WORD = 16'(pg_pkg::LTP_REPORT_REPORT_REQUEST_LEN - 8);

  pg_delay #(.WIDTH(SLOT_W + 67), .CLOCKS(2)) word_to_2 (.clk, .in({last, op[1:0], argument[SLOT_W-1:0], big_endian}), .out(word2));

  always_ff @(posedge clk) begin
    pushes <= rst ? '0 : {pushes[1], valid};
    too_long1 <= too_long;
    unknown1 <= op > pg_pkg::OP_REPORT || flags != '0;
    bad_slot1 <= {1'b0, argument} >= 17'(CONTEXTS);
    case (op[1:0])
      pg_pkg::OP_SEGMENT[1:0]: misshapen1 <= offset != SEGMENT_LAST_WORD || count != 4'd8;
      pg_pkg::OP_REPORT[1:0]: misshapen1 <= offset != REPORT_LAST_WORD || count != 4'd8;
      default: misshapen1 <= count != 4'd0;
    endcase

    if (too_long1) refusal2 <= pg_pkg::STATUS_TOO_LONG;
    else if (unknown1) refusal2 <= pg_pkg::STATUS_BAD_OPERATION;
    else if (bad_slot1) refusal2 <= pg_pkg::STATUS_BAD_SLOT;
    else refusal2 <= misshapen1 ? pg_pkg::STATUS_BAD_REQUEST : pg_pkg::STATUS_OK;
  end

  // One request at a time. Its words shift in, and `step[n]` is then clock n of
  // pg_range_table.

  logic queued, queued_last, loading, out_room, finish;
  logic [SLOT_W+9:0] queued_control;
  logic [63:0] word;
  logic [447:0] words;
  logic [7:0] refusal, status;
  logic [1:0] operation;
  logic [SLOT_W-1:0] slot;
  logic [7:0] step;

  pg_fifo #(.WIDTH(SLOT_W + 75), .SLACK(3)) requests (
      .clk, .rst, .push(pushes[2]), .in({refusal2, word2}), .room, .valid(queued), .ready(loading && out_room),
      .out({queued_control[SLOT_W+2+:8], queued_last, queued_control[SLOT_W+1:0], word})
  );

  wire [63:0] from = words[127:64], to = words[63:0];
  wire [63:0] serial = words[319:256], upper = words[191:128], lower = words[127:64], mtu = words[63:0];
  wire segment = operation == pg_pkg::OP_SEGMENT[1:0], report = operation == pg_pkg::OP_REPORT[1:0];
  wire opening = operation == pg_pkg::OP_OPEN[1:0], closing = operation == pg_pkg::OP_CLOSE[1:0];
  wire loads = queued && loading && out_room;
  wire accepted = !status[7];

  logic add, open, close, start, is_open, full, reported, nothing, cramped, unused_note;
  logic reversed, empty, distant, above, unbounded, unnamed, news, fresh, reporting, answered;
  logic [NUMBER_W-1:0] floor, new_floor, ranked_from, ranked_to;
  logic [RANK_W-1:0] entries, rank;
  logic [15:0] space;

  pg_range_table #(.CONTEXTS(CONTEXTS), .RANGES(RANGES), .NUMBER_W(NUMBER_W), .NOTE_W(1)) ranges (
      .clk, .rst, .ready, .start(step[0]), .slot, .from(from[NUMBER_W-1:0]), .to(to[NUMBER_W-1:0]), .new_note(1'b0),
      .add(add && !full), .open, .close, .is_open, .floor, .note(unused_note), .entries, .full, .new_floor, .rank,
      .ranked_from, .ranked_to
  );

  always_ff @(posedge clk) begin
    if (loads) begin
      words <= {words[383:64], queued_control[SLOT_W+:2] == pg_pkg::OP_OPEN[1:0] ? 64'd0 : words[63:0], word};  // `open` sets a floor of zero
      {refusal, operation, slot} <= queued_control;
    end
    loading <= finish || loading && !(loads && queued_last);
    step <= {step[6:0], loads && queued_last};

    reversed <= to < from;
    empty <= to == from;
    distant <= (report ? upper[63:NUMBER_W-1] : to[63:NUMBER_W-1]) != '0;
    unbounded <= lower >= upper;
    unnamed <= serial == '0;
    space <= mtu[63:16] != '0 ? 16'hffff : mtu[15:0];
    above <= floor < to[NUMBER_W-1:0];  // clock 3
    news <= segment && !empty && above;

    if (refusal[7]) status <= refusal;
    else if (!is_open && !opening) status <= pg_pkg::STATUS_NO_CONTEXT;
    else if (segment && reversed) status <= pg_pkg::STATUS_BAD_REQUEST;
    else if (report && unnamed) status <= pg_pkg::STATUS_ZERO_REPORT;
    else if (report && unbounded) status <= pg_pkg::STATUS_BAD_BOUNDS;
    else status <= (segment || report) && distant ? pg_pkg::STATUS_OUT_OF_WINDOW : pg_pkg::STATUS_OK;

    // Clock 6.
    add <= step[5] && accepted && news;
    open <= step[5] && accepted && opening;
    close <= step[5] && accepted && closing;
    start <= step[5] && accepted && report;
    answered <= accepted && segment;

    if (step[6]) {fresh, reporting} <= {add, start};
    finish <= step[7] && !reporting || reported;
    if (rst) {loading, step, add, open, close, start, finish} <= {1'b1, 13'd0};
  end

  // The response: the received prefix or the report, and an empty last piece.

  logic claim_valid, claim_number, piece_valid, piece_last, piece_number;
  logic [63:0] claim, piece;
  logic [3:0] piece_to, size;
  logic [7:0] piece_status;

  pg_ltp_claims #(.NUMBER_W(NUMBER_W), .RANK_W(RANK_W)) reporter (
      .clk, .rst, .start, .names(words[447:192]), .upper(upper[NUMBER_W-1:0]), .lower(lower[NUMBER_W-1:0]), .mtu(space), .floor,
      .entries, .rank, .ranked_from, .ranked_to, .valid(claim_valid), .number(claim_number), .value(claim), .size,
      .done(reported), .nothing, .cramped
  );

  always_ff @(posedge clk) begin
    piece_valid <= !rst && (step[7] && answered || claim_valid || finish);
    piece_last <= finish;
    piece_number <= claim_valid && claim_number;
    piece <= step[7] ? {{64 - NUMBER_W{1'b0}}, fresh ? new_floor : floor} : claim;
    piece_to <= finish ? 4'd0 : 4'd8;
    if (fresh && full) piece_status <= pg_pkg::STATUS_TABLE_FULL;
    else if (reporting && cramped) piece_status <= pg_pkg::STATUS_BAD_REQUEST;
    else piece_status <= reporting && nothing ? pg_pkg::STATUS_NOTHING_RECEIVED : status;
  end

  // The longest report is 62 wide beats, and the one before may still be on its way.
  pg_sdnv_writer #(.DEPTH(128), .SLACK(66)) writer (
      .clk, .rst, .room(out_room), .valid(piece_valid), .last(piece_last), .number(piece_number), .value(piece), .from(4'd0),
      .to(piece_to), .status(piece_status), .size,
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
