// Checks the host's frames (docs/card.md), and turns their fragments into requests.
//
// A fragment is written to the next free slot as it arrives, but counts only once its
// frame has proved good and is the one expected. So each is passed on exactly once.
//
// `heard` marks a good frame, and its fields are valid with it. The caller answers on
// the same clock with `accept` if the frame is of its session. `clear` empties the
// slots and restarts the numbering.
`default_nettype none

module pg_frame_receive (
    input  wire         clk,
    input  wire         rst,
    input  wire         clear,

    input  wire         valid,
    input  wire  [ 7:0] octet,
    input  wire         ended,
    input  wire         whole,

    output logic        heard,
    output logic        garbled,
    output logic [ 7:0] version,
    output logic [ 7:0] flags,
    output logic [ 7:0] ack,
    output logic [15:0] stamp,
    output logic [31:0] session,
    input  wire         accept,

    output logic [ 7:0] expected,
    output logic [ 7:0] limit,
    output logic        freed,     // `limit` has moved

    output logic        m_axis_tvalid,
    input  wire         m_axis_tready,
    output logic [63:0] m_axis_tdata,
    output logic [ 7:0] m_axis_tkeep,
    output logic        m_axis_tlast,
    output logic [31:0] m_axis_tuser,
    output logic [ 7:0] m_axis_tdest
);
  localparam int SLOTS = pg_pkg::FRAME_WINDOW, SIZE = pg_pkg::MAX_FRAGMENT, HEADER = pg_pkg::FRAME_HEADER_LEN;
  localparam int SLOT_W = $clog2(SLOTS), AT_W = $clog2(SIZE);

  (* no_rw_check *) logic [7:0] slots[SLOTS*SIZE];

  // From the line.

  logic [8*HEADER-1:0] header;
  logic [7:0] seq, block, unused_limit;
  logic [31:0] user, unused_crc;
  logic [AT_W+1:0] at;  // past the header; negative within it; stops once too long
  logic [AT_W:0] length;
  logic good, vacant;

  assign {user, session, block, stamp, unused_limit, ack, seq, flags, version} = header;

  wire in_header = at[AT_W+1];
  wire empty = at == -(AT_W + 2)'(HEADER);
  wire oversize = !in_header && at[AT_W:0] > (AT_W + 1)'(SIZE + 4);
  wire sound = whole && good && !in_header && !oversize && at[AT_W:0] >= (AT_W + 1)'(4);
  wire stored = accept && (flags & pg_pkg::FRAME_DATA) != '0 && seq == expected && vacant;

  pg_crc32 check (.clk, .restart(ended || rst), .valid, .octet, .crc(unused_crc), .good);

  always_ff @(posedge clk) begin
    if (valid && !oversize) at <= at + 1'b1;
    if (valid && in_header) begin
      header <= {octet, header[8*HEADER-1:8]};
      vacant <= expected != limit;
    end
    if (valid && vacant && at[AT_W+1:AT_W] == '0) slots[{expected[SLOT_W-1:0], at[AT_W-1:0]}] <= octet;

    heard <= ended && sound;
    garbled <= ended && !sound && !empty;
    length <= at[AT_W:0] - (AT_W + 1)'(4);
    if (stored) expected <= expected + 1'b1;

    if (ended || rst) at <= -(AT_W + 2)'(HEADER);
    if (rst) {heard, garbled} <= '0;
    if (clear) expected <= '0;
  end

  // To the core, an octet a clock. Each fragment ends with an empty piece.

  logic queued, queued_last, room, unused_room;
  logic [AT_W:0] queued_length, read_at;
  logic [39:0] queued_route, route, packed_route;
  logic piece_valid, piece_last, piece_full, first;
  logic [7:0] piece;

  wire step = queued && room;
  wire spent = read_at == queued_length;

  pg_fifo #(.WIDTH(AT_W + 42), .DEPTH(SLOTS)) fragments (
      .clk, .rst(clear), .push(stored), .in({(flags & pg_pkg::FRAME_LAST) != '0, length, block, user}), .room(unused_room),
      .valid(queued), .ready(room && spent), .out({queued_last, queued_length, queued_route})
  );

  always_ff @(posedge clk) begin
    if (step) read_at <= spent ? '0 : read_at + 1'b1;
    if (step && spent) {limit, first} <= {limit + 8'd1, queued_last};
    freed <= step && spent;
    piece <= slots[{limit[SLOT_W-1:0], read_at[AT_W-1:0]}];
    {piece_valid, piece_last, piece_full} <= {step, spent && queued_last, !spent};
    if (step && first) route <= queued_route;
    if (clear) {read_at, freed, piece_valid, first, limit} <= {{AT_W + 3{1'b0}}, 1'b1, 8'(SLOTS)};
  end

  logic packed_valid, packed_last;
  logic [63:0] packed_data;
  logic [3:0] packed_count;

  pg_packer #(.OCTETS(8), .SIDE_W(40)) packer (
      .clk, .rst(clear), .in_valid(piece_valid), .in_last(piece_last), .in_data({56'd0, piece}), .in_from(4'd0),
      .in_to({3'd0, piece_full}), .in_side(route), .out_valid(packed_valid), .out_last(packed_last),
      .out_data(packed_data), .out_count(packed_count), .out_side(packed_route)
  );
  pg_fifo #(.WIDTH(113), .SLACK(6)) beats (
      .clk, .rst(clear), .push(packed_valid), .in({packed_route, packed_last, ~(8'hff << packed_count), packed_data}), .room,
      .valid(m_axis_tvalid), .ready(m_axis_tready), .out({m_axis_tdest, m_axis_tuser, m_axis_tlast, m_axis_tkeep, m_axis_tdata})
  );
endmodule

`default_nettype wire
