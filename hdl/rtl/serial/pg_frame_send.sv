// Cuts responses into fragments, keeps each until the host has acknowledged it, and
// sends them in frames (docs/card.md). With no fragment to send, `report` causes a
// frame without one. There is no timer: the host asks for what it has missed.
//
// A frame's header is taken on one clock, so its fields agree with each other.
`default_nettype none

module pg_frame_send (
    input  wire         clk,
    input  wire         rst,
    input  wire         clear,

    input  wire         s_axis_tvalid,
    output logic        s_axis_tready,
    input  wire  [63:0] s_axis_tdata,
    input  wire  [ 7:0] s_axis_tkeep,
    input  wire         s_axis_tlast,
    input  wire  [ 7:0] s_axis_tuser,

    input  wire         acknowledge,
    input  wire         rewind,
    input  wire  [ 7:0] ack,

    input  wire         report,
    input  wire  [ 7:0] expected,
    input  wire  [ 7:0] limit,
    input  wire  [15:0] echo,
    input  wire  [31:0] session,

    input  wire         room,
    output logic        out_valid,
    output logic        out_end,
    output logic [ 7:0] out
);
  localparam int SLOTS = pg_pkg::FRAME_WINDOW, SIZE = pg_pkg::MAX_FRAGMENT, HEADER = pg_pkg::FRAME_HEADER_LEN;
  localparam int SLOT_W = $clog2(SLOTS), AT_W = $clog2(SIZE);

  (* no_rw_check *) logic [7:0] slots[SLOTS*SIZE];
  logic [AT_W+9:0] labels[SLOTS];  // last, status, length
  logic [7:0] oldest, next, filled;

  // Into the slots, an octet a clock.

  logic [AT_W-1:0] write_at;
  wire [2:0] lane = write_at[2:0];
  wire vacant = filled - oldest != 8'(SLOTS);
  wire step = s_axis_tvalid && vacant;
  wire beat_ends = (s_axis_tkeep >> lane) >> 1 == '0;
  wire last = beat_ends && s_axis_tlast;
  assign s_axis_tready = vacant && beat_ends;

  always_ff @(posedge clk) begin
    if (step) begin
      slots[{filled[SLOT_W-1:0], write_at}] <= s_axis_tdata[8*lane+:8];
      labels[filled[SLOT_W-1:0]] <= {last, last ? s_axis_tuser : 8'd0, {1'b0, write_at} + (AT_W + 1)'(s_axis_tkeep[0])};
      write_at <= last ? '0 : write_at + 1'b1;
      if (last || &write_at) filled <= filled + 1'b1;
    end
    if (clear) {write_at, filled} <= '0;
  end

  // Onto the line, an octet in two clocks, which lets the RAM and the CRC keep up.

  logic busy, owed, pause, in_header, in_fragment;
  logic [8*HEADER-1:0] header;
  logic [SLOT_W-1:0] slot;
  logic [AT_W:0] at, length;
  logic [7:0] fetched;
  logic [31:0] crc;
  logic summed, unused_good;

  wire has_fragment = next != filled;
  wire [AT_W+9:0] label = has_fragment ? labels[next[SLOT_W-1:0]] : '0;
  wire [7:0] flags = (has_fragment ? pg_pkg::FRAME_DATA : 8'd0) | (label[AT_W+9] ? pg_pkg::FRAME_LAST : 8'd0);
  wire begins = !busy && !pause && room && (has_fragment || owed) && !acknowledge && !clear;
  wire emits = busy && !pause && room;
  wire known = ack - oldest <= filled - oldest;

  pg_crc32 sum (.clk, .restart(begins), .valid(summed), .octet(out), .crc, .good(unused_good));

  always_ff @(posedge clk) begin
    owed <= report || owed && !begins;
    if (acknowledge && known) begin
      oldest <= ack;
      if (rewind || next - oldest < ack - oldest) next <= ack;
    end

    fetched <= slots[{slot, at[AT_W-1:0]}];
    pause <= emits;
    out_valid <= emits;
    summed <= emits && (in_header || in_fragment);
    out_end <= !in_header && !in_fragment && at[2];
    out <= in_header ? header[7:0] : in_fragment ? fetched : crc[8*at[1:0]+:8];

    if (begins) begin
      header <= {32'd0, session, label[AT_W+1+:8], echo, limit, expected, next, flags, pg_pkg::FRAME_VERSION};
      {slot, length} <= {next[SLOT_W-1:0], label[AT_W:0]};
      {busy, in_header, in_fragment, at} <= {3'b110, {AT_W + 1{1'b0}}};
      if (has_fragment) next <= next + 1'b1;
    end else if (emits) begin
      header <= header >> 8;
      at <= at + 1'b1;
      if (in_header && at == (AT_W + 1)'(HEADER - 1)) {in_header, in_fragment, at} <= {1'b0, length != '0, {AT_W + 1{1'b0}}};
      if (in_fragment && at + 1'b1 == length) {in_fragment, at} <= '0;
      if (!in_header && !in_fragment && at[2]) busy <= 1'b0;
    end

    // A frame under way is finished. It has the old session's number, so it is ignored.
    if (clear) {oldest, next} <= '0;
    if (rst) {busy, owed, pause, out_valid, summed} <= '0;
  end
endmodule

`default_nettype wire
