// What `compress` and `decompress` share: all but the reading of the old header's
// fields and the layout of the new one's.
//
//            +--------------------- body ----------------------+
//   front ---+-- head --> (read) --> context --> (lay out) --> emit --> splice --> patch
//            +-- verdict -------------^   |                      +--> seal --------^
//                                         +-- status --------------------------------^
//
// A queue stands on each line. At most PACKETS + 3 packets are inside and not yet
// sealed, so the queues before that point with an entry for each packet never fill.
//
// While a held packet leaves, input has to go on, or the output would stand idle as
// the next one is stored. So in `decompress` the later queues take all that 10 Gb
// Ethernet brings in the time of MAX_STORED octets.
`default_nettype none

module pg_header_convert #(
    parameter int         DATA_W       = 64,
    parameter int         CONTEXTS     = 256,
    parameter bit         DECOMPRESS   = 1'b0,
    parameter logic [7:0] PACKET_FLAGS = '0,
    parameter logic [7:0] OPEN_FLAGS   = '0,
    parameter int         READ_CLOCKS  = 1,
    parameter int         FIELDS       = 1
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
    output logic [         7:0] m_axis_tuser,

    // The old header of every request, as pg_header_front gives it.
    output logic                head_valid,
    output logic [       215:0] head,
    output logic [       319:0] head_options,
    output logic [         5:0] head_options_len,
    output logic [         7:0] head_flags,
    output logic                head_compressed,
    output logic                head_has_payload,
    output logic [        15:0] head_bare_len,

    // What a compressed header holds, READ_CLOCKS later.
    input  wire                 read_invalid,
    input  wire                 read_has_seq,
    input  wire  [        31:0] read_seq,
    input  wire                 read_has_ack,
    input  wire  [        47:0] read_ack,

    // The status of the packet if all else is good, at any later time.
    input  wire                 outcome_valid,
    input  wire  [         7:0] outcome,

    // What pg_header_context adds, and the layout for pg_header_emit. Both stay
    // steady until `laid`.
    output logic [        31:0] ports,
    output logic [         7:0] id,
    output logic [        31:0] seq,
    output logic [        47:0] ack,
    output logic                seq_changed,
    output logic                ack_changed,
    output logic                primed,
    input  wire [64*FIELDS-1:0] fields,
    input  wire [ 4*FIELDS-1:0] from,
    input  wire [ 4*FIELDS-1:0] to,
    input  wire [        319:0] options,
    input  wire [          5:0] options_len,
    input  wire [          1:0] zeros,
    output logic                laid
);
  localparam int W = DATA_W / 8;
  localparam int COUNT_W = $clog2(W) + 1;
  localparam int SLOT_W = CONTEXTS > 1 ? $clog2(CONTEXTS) : 1;
  localparam int PACKETS = 13;
  localparam int BODY_W = DATA_W + 3 * COUNT_W + 3;
  localparam int BODY_DEPTH = DECOMPRESS ? 2 ** $clog2(pg_pkg::MAX_STORED / W + 128) : 256;
  localparam int HEADER_DEPTH = DECOMPRESS ? BODY_DEPTH / 2 : 32;
  localparam int SEALED_DEPTH = DECOMPRESS ? 256 : 32;
  localparam logic [7:0] NEW_PROTOCOL = DECOMPRESS ? pg_pkg::PROTOCOL_TCP : pg_pkg::PROTOCOL_COMPRESSED;

  logic room, body_room, patch_room, ready, entered, patch_push, done;
  logic [4:0] packets;  // plus one, since a packet may be sealed before its last beat enters
  logic [5:0] unused_room;

  always_ff @(posedge clk) begin
    entered <= s_axis_tvalid && s_axis_tready && s_axis_tlast;
    packets <= packets + 5'(entered) - 5'(patch_push);
    room <= ready && body_room && patch_room && packets <= 5'(PACKETS);
    if (rst) {entered, room, packets} <= {2'b00, 5'd1};
  end

  // The input side.

  logic body_push, old_push, verdict_push, storable;
  logic [BODY_W-1:0] body_in;
  logic [90:0] old_in;
  logic [4:0] verdict_in;
  logic [7:0] op, head_hindrance;
  logic [15:0] argument;

  pg_header_front #(.DATA_W(DATA_W), .DECOMPRESS(DECOMPRESS)) front (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser, .room,
      .body_valid(body_push), .body_data(body_in[3*COUNT_W+3+:DATA_W]), .body_count(body_in[2*COUNT_W+3+:COUNT_W]),
      .body_ip_count(body_in[COUNT_W+3+:COUNT_W]), .body_skip(body_in[3+:COUNT_W]), .body_last(body_in[2]),
      .body_ip_ends(body_in[1]), .body_early(body_in[0]),
      .head_valid, .head, .options(head_options), .options_len(head_options_len), .op, .flags(head_flags), .argument,
      .hindrance(head_hindrance), .compressed(head_compressed), .storable, .has_payload(head_has_payload),
      .bare_len(head_bare_len),
      .old_valid(old_push), .old_v6(old_in[90]), .old_mitre(old_in[89]), .old_odd(old_in[88]), .old_ip_end(old_in[87:80]),
      .old_total(old_in[79:64]), .old_bare_len(old_in[63:48]), .old_ip_checksum(old_in[47:32]), .old_sum(old_in[31:16]),
      .old_addresses(old_in[15:0]),
      .verdict_valid(verdict_push), .too_long(verdict_in[4]), .bad_length(verdict_in[3]), .bad_header(verdict_in[2]),
      .sum_good(verdict_in[1]), .sum_105(verdict_in[0])
  );

  // The contexts.

  logic request_valid, outcome_queued, verdict_valid, finish;
  logic packet, opening, resume, compressed, hold, has_seq, has_ack;
  logic [SLOT_W-1:0] slot;
  logic [7:0] refusal, hindrance, queued_outcome, request_id, judged;
  logic [31:0] request_ports, request_seq;
  logic [47:0] request_ack;
  logic [4:0] verdict;

  pg_header_request #(.CONTEXTS(CONTEXTS), .PACKET_FLAGS(PACKET_FLAGS), .OPEN_FLAGS(OPEN_FLAGS), .READ_CLOCKS(READ_CLOCKS)) requests (
      .clk, .rst, .head_valid, .head(head[215:88]), .op, .flags(head_flags), .argument, .head_hindrance, .head_compressed,
      .storable, .read_invalid, .read_has_seq, .read_seq, .read_has_ack, .read_ack,
      .valid(request_valid), .ready(finish), .slot, .packet, .opening, .resume, .compressed, .hold, .refusal, .hindrance,
      .ports(request_ports), .id(request_id), .has_seq, .seq(request_seq), .has_ack, .ack(request_ack)
  );
  pg_fifo #(.WIDTH(8)) outcomes (
      .clk, .rst, .push(outcome_valid), .in(outcome), .room(unused_room[0]),
      .valid(outcome_queued), .ready(finish), .out(queued_outcome)
  );
  pg_fifo #(.WIDTH(5)) verdicts (
      .clk, .rst, .push(verdict_push), .in(verdict_in), .room(unused_room[1]), .valid(verdict_valid), .ready(finish), .out(verdict)
  );

  logic plan_push, plan_valid, convert, was_105;
  logic [124:0] plan;

  pg_header_context #(.CONTEXTS(CONTEXTS)) contexts (
      .clk, .rst, .ready, .request_valid(request_valid && outcome_queued), .slot, .packet, .opening, .resume, .compressed,
      .hold, .refusal, .hindrance, .outcome(queued_outcome), .ports(request_ports), .id(request_id), .has_seq,
      .seq(request_seq), .has_ack, .ack(request_ack),
      .verdict_valid, .too_long(verdict[4]), .bad_length(verdict[3]), .bad_header(verdict[2]), .sum_good(verdict[1]),
      .sum_105(verdict[0]),
      .plan_valid(plan_push), .convert(plan[124]), .was_105(plan[123]), .seq_changed(plan[122]), .ack_changed(plan[121]),
      .primed(plan[120]), .own_ports(plan[119:88]), .own_id(plan[87:80]), .new_seq(plan[79:48]), .new_ack(plan[47:0]),
      .finish, .status(judged)
  );
  pg_fifo #(.WIDTH(125)) plans (
      .clk, .rst, .push(plan_push), .in(plan), .room(unused_room[2]),
      .valid(plan_valid), .ready(laid), .out({convert, was_105, seq_changed, ack_changed, primed, ports, id, seq, ack})
  );

  // The new header.

  logic header_room, new_valid, new_last, new_105, old_valid, old_ready;
  logic [DATA_W-1:0] new_data;
  logic [COUNT_W-1:0] new_count;
  logic [90:0] old;
  logic [57:0] sealed;

  pg_header_emit #(.DATA_W(DATA_W), .FIELDS(FIELDS)) emit (
      .clk, .rst, .valid(plan_valid && header_room), .done(laid), .convert, .side(was_105), .fields, .from, .to, .options,
      .options_len, .zeros, .out_valid(new_valid), .out_last(new_last), .out_data(new_data), .out_count(new_count),
      .out_side(new_105)
  );
  pg_fifo #(.WIDTH(91)) olds (
      .clk, .rst, .push(old_push), .in(old_in), .room(unused_room[3]), .valid(old_valid), .ready(old_ready), .out(old)
  );
  pg_header_seal #(.DATA_W(DATA_W), .DECOMPRESS(DECOMPRESS)) seal (
      .clk, .rst, .valid(new_valid), .last(new_last), .data(new_data), .count(new_count), .was_105(new_105),
      .old_ready, .old_v6(old[90]), .old_mitre(old[89]), .old_odd(old[88]), .old_ip_end(old[87:80]), .old_total(old[79:64]),
      .old_bare_len(old[63:48]), .old_ip_checksum(old[47:32]), .old_sum(old[31:16]), .old_addresses(old[15:0]),
      .patch_valid(patch_push), .converted(sealed[57]), .v6(sealed[56]), .length(sealed[55:40]), .ip_checksum(sealed[39:24]),
      .checksum(sealed[23:8]), .checksum_at(sealed[7:0])
  );

  // The output side.

  logic body_valid, body_ready, body_last, body_ip_ends, body_early;
  logic header_valid, header_ready, header_last, header_empty;
  logic spliced_room, spliced_push, spliced_last, out_valid, out_ready, out_last;
  logic [DATA_W-1:0] body_data, header_data, spliced_data, out_data;
  logic [COUNT_W-1:0] body_count, body_ip_count, body_skip, header_count, spliced_count, out_count;

  pg_fifo #(.WIDTH(BODY_W), .DEPTH(BODY_DEPTH), .SLACK(16)) body (
      .clk, .rst, .push(body_push), .in(body_in), .room(body_room), .valid(body_valid), .ready(body_ready),
      .out({body_data, body_count, body_ip_count, body_skip, body_last, body_ip_ends, body_early})
  );
  pg_fifo #(.WIDTH(DATA_W + COUNT_W + 2), .DEPTH(HEADER_DEPTH), .SLACK(20)) headers (
      .clk, .rst, .push(new_valid), .in({new_last, new_count == '0, new_count, new_data}), .room(header_room),
      .valid(header_valid), .ready(header_ready), .out({header_last, header_empty, header_count, header_data})
  );
  pg_header_splice #(.DATA_W(DATA_W)) splice (
      .clk, .rst, .body_valid, .body_ready, .body_last, .body_data, .body_count, .body_ip_ends, .body_ip_count, .body_early,
      .body_skip, .header_valid, .header_ready, .header_last, .header_empty, .header_data, .header_count,
      .room(spliced_room), .out_valid(spliced_push), .out_last(spliced_last), .out_data(spliced_data), .out_count(spliced_count)
  );
  pg_fifo #(.WIDTH(DATA_W + COUNT_W + 1), .DEPTH(32), .SLACK(6)) spliced (
      .clk, .rst, .push(spliced_push), .in({spliced_last, spliced_count, spliced_data}), .room(spliced_room),
      .valid(out_valid), .ready(out_ready), .out({out_last, out_count, out_data})
  );

  logic patch_valid, status_valid, converted, v6;
  logic [47:0] values;
  logic [15:0] checksum_at;
  logic [7:0] status;

  // Every packet not yet sealed has a place kept here, and so one among the statuses.
  pg_fifo #(.WIDTH(66), .DEPTH(SEALED_DEPTH), .SLACK(PACKETS + 4)) patches (
      .clk, .rst, .push(patch_push), .in({sealed, sealed[7:0] + 8'd1}), .room(patch_room),
      .valid(patch_valid), .ready(done), .out({converted, v6, values, checksum_at})
  );
  pg_fifo #(.WIDTH(8), .DEPTH(SEALED_DEPTH)) statuses (
      .clk, .rst, .push(finish), .in(judged), .room(unused_room[4]), .valid(status_valid), .ready(done), .out(status)
  );
  pg_patch #(.DATA_W(DATA_W), .PATCHES(7)) patch (
      .clk, .rst, .in_valid(out_valid), .in_ready(out_ready), .in_last(out_last), .in_data(out_data), .in_count(out_count),
      .patch_valid, .patch_enable({{3{converted}}, {2{converted && !v6}}, {2{converted}}}),
      .patch_at({v6 ? {8'd6, 8'd4, 8'd5} : {8'd9, 8'd2, 8'd3}, 8'd10, 8'd11, checksum_at}), .patch_value({NEW_PROTOCOL, values}),
      .status_valid, .status, .done,
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );

  assign unused_room[5] = old_valid;
`ifdef PG_ASSERT
  always_ff @(posedge clk) if (!rst && old_ready) assert (old_valid);
`endif
endmodule

`default_nettype wire
