// Queues the requests for pg_header_context, in one shape whether they come from a
// TCP header, a compressed header or an `open`. The inputs are those of
// pg_header_convert, and the outputs are described in pg_header_context.
//
// Latency: READ_CLOCKS + 2 clocks. Throughput: a request a clock.
`default_nettype none

module pg_header_request #(
    parameter  int         CONTEXTS     = 256,
    parameter  logic [7:0] PACKET_FLAGS = '0,
    parameter  logic [7:0] OPEN_FLAGS   = '0,
    parameter  int         READ_CLOCKS  = 1,
    localparam int         SLOT_W       = CONTEXTS > 1 ? $clog2(CONTEXTS) : 1
) (
    input  wire               clk,
    input  wire               rst,

    input  wire               head_valid,
    input  wire  [     127:0] head,
    input  wire  [       7:0] op,
    input  wire  [       7:0] flags,
    input  wire  [      15:0] argument,
    input  wire  [       7:0] head_hindrance,
    input  wire               head_compressed,
    input  wire               storable,

    input  wire               read_invalid,
    input  wire               read_has_seq,
    input  wire  [      31:0] read_seq,
    input  wire               read_has_ack,
    input  wire  [      47:0] read_ack,

    output logic              valid,
    input  wire               ready,
    output logic [SLOT_W-1:0] slot,
    output logic              packet,
    output logic              opening,
    output logic              resume,
    output logic              compressed,
    output logic              hold,
    output logic [       7:0] refusal,
    output logic [       7:0] hindrance,
    output logic [      31:0] ports,
    output logic [       7:0] id,
    output logic              has_seq,
    output logic [      31:0] seq,
    output logic              has_ack,
    output logic [      47:0] ack
);
  // An `open` starts as a TCP header does, but has its window and ID straight after.
  wire is_packet = op == pg_pkg::OP_PACKET, is_open = op == pg_pkg::OP_OPEN;
  wire [15:0] window = is_open ? head[31:16] : head[15:0];
  wire [7:0] head_id = is_open ? head[15:8] : head[127:120];
  wire [7:0] allowed = is_packet ? PACKET_FLAGS : is_open ? OPEN_FLAGS : 8'h00;
  wire either = (flags & (pg_pkg::FLAG_MITRE | pg_pkg::FLAG_STRICT)) == pg_pkg::FLAG_MITRE && storable;

  logic [READ_CLOCKS:1] pushes;
  logic unknown, bad_slot, no_id, late_packet, late_compressed, unused_room;
  logic [7:0] late_hindrance;
  logic [SLOT_W+42:0] as_it_is;
  logic [79:0] numbers;

  always_ff @(posedge clk) pushes <= rst ? '0 : READ_CLOCKS'({pushes, head_valid});

  pg_delay #(.WIDTH(SLOT_W + 136), .CLOCKS(READ_CLOCKS)) beside_the_reader (
      .clk,
      .in({
        op > pg_pkg::OP_CLOSE || (flags & ~allowed) != '0, {1'b0, argument} >= 17'(CONTEXTS), is_open && head[15:8] == '0,
        is_packet, head_compressed, head_hindrance, head[95:32], window,
        argument[SLOT_W-1:0], is_open, (flags & pg_pkg::FLAG_RESUME) != '0, head_compressed && either, head[127:96], head_id
      }),
      .out({unknown, bad_slot, no_id, late_packet, late_compressed, late_hindrance, numbers, as_it_is})
  );

  wire [7:0] refused = unknown ? pg_pkg::STATUS_BAD_OPERATION : bad_slot ? pg_pkg::STATUS_BAD_SLOT : pg_pkg::STATUS_OK;
  wire [7:0] hindered =
      !late_packet ? (no_id ? pg_pkg::STATUS_BAD_REQUEST : pg_pkg::STATUS_OK) :
      late_hindrance == pg_pkg::STATUS_OK && late_compressed && read_invalid ? pg_pkg::STATUS_MALFORMED_TRANSPORT : late_hindrance;
  wire [81:0] held = late_compressed ? {read_has_seq, read_has_ack, read_seq, read_ack} : {2'b11, numbers};

  pg_fifo #(.WIDTH(SLOT_W + 143)) queue (
      .clk, .rst, .push(pushes[READ_CLOCKS]), .in({refused, hindered, late_packet, late_compressed, held, as_it_is}),
      .room(unused_room), .valid, .ready,
      .out({refusal, hindrance, packet, compressed, has_seq, has_ack, seq, ack, slot, opening, resume, hold, ports, id})
  );
endmodule

`default_nettype wire
