// The `compress` block: replaces the TCP header of an IP packet with a compressed
// one (SCPS-TP 3.6.2).
//
// It is cut-through: the response starts about 70 clocks after the TCP header has
// arrived, and its status comes with the last beat.
//
// Latency: 76 clocks from the last beat at 64 bits, for an IPv4 ACK with timestamps.
// Throughput: a beat a clock, and at most (length + 38) / 8 clocks a packet.
`default_nettype none

module pg_compress #(
    parameter int DATA_W   = 64,
    parameter int CONTEXTS = 256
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
  logic head_valid, head_has_payload, outcome_valid, seq_changed, ack_changed, primed, laid;
  logic [215:0] head;
  logic [319:0] head_options, others, fields;
  logic [5:0] head_options_len, others_len;
  logic [7:0] head_flags, outcome, id;
  logic [31:0] seq;
  logic [47:0] ack;
  logic [19:0] from, to;
  logic [1:0] zeros;
  logic [48:0] unused_outputs;

  pg_header_convert #(
      .DATA_W(DATA_W), .CONTEXTS(CONTEXTS), .DECOMPRESS(1'b0), .PACKET_FLAGS(pg_pkg::FLAG_MITRE | pg_pkg::FLAG_STATELESS),
      .OPEN_FLAGS(pg_pkg::FLAG_RESUME), .READ_CLOCKS(1), .FIELDS(5)
  ) shared (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser,
      .head_valid, .head, .head_options, .head_options_len, .head_flags, .head_compressed(unused_outputs[0]),
      .head_has_payload, .head_bare_len(unused_outputs[16:1]),
      .read_invalid(1'b0), .read_has_seq(1'b0), .read_seq(32'd0), .read_has_ack(1'b0), .read_ack(48'd0),
      .outcome_valid, .outcome, .ports(unused_outputs[48:17]), .id, .seq, .ack, .seq_changed, .ack_changed, .primed,
      .fields, .from, .to, .options(others), .options_len(others_len), .zeros, .laid
  );

  // The TCP header.

  wire [3:0] reserved = head[115:112];
  wire tcp_cwr, tcp_ece, tcp_urg, tcp_ack, tcp_psh, tcp_rst, tcp_syn, tcp_fin;
  assign {tcp_cwr, tcp_ece, tcp_urg, tcp_ack, tcp_psh, tcp_rst, tcp_syn, tcp_fin} = head[111:104];
  wire [15:0] tcp_urgent = head[71:56];
  wire mitre = (head_flags & pg_pkg::FLAG_MITRE) != '0, stateless = (head_flags & pg_pkg::FLAG_STATELESS) != '0;
  wire unused = ^{head[215:116], head[103:72], head[55:0]};

  // What a compressed header cannot carry, most important first.
  wire [4:0] head_obstacles = {
    tcp_syn, !tcp_ack && !tcp_rst, reserved != '0, tcp_urgent != '0 && !tcp_urg, mitre && (tcp_ece || tcp_cwr)
  };
  wire head_ack_r = tcp_rst && (mitre ? !tcp_ack : tcp_ack);

  logic push, urg, ack_r, ece, reset, cwr, fin, always_both, has_payload;
  logic [15:0] urgent;
  logic [4:0] unused_queues;

  pg_fifo #(.WIDTH(25)) flags (
      .clk, .rst, .push(head_valid),
      .in({tcp_psh, tcp_urg, head_ack_r, tcp_ece, tcp_rst, tcp_cwr, tcp_fin, stateless, head_has_payload, tcp_urgent}),
      .room(unused_queues[0]), .valid(unused_queues[1]), .ready(laid),
      .out({push, urg, ack_r, ece, reset, cwr, fin, always_both, has_payload, urgent})
  );

  // Its options.

  logic unsorted_valid, unsorted_ready, snack_allowed, sorted_valid, malformed, signed_header, ts, rb, has_snack;
  logic [4:0] unsorted_obstacles, obstacles;
  logic [319:0] unsorted;
  logic [5:0] unsorted_len;
  logic [424:0] sorted;
  logic [63:0] timestamps;
  logic [31:0] snack;

  pg_fifo #(.WIDTH(332)) to_sort (
      .clk, .rst, .push(head_valid), .in({head_obstacles, !mitre, head_options_len, head_options}), .room(unused_queues[2]),
      .valid(unsorted_valid), .ready(unsorted_ready), .out({unsorted_obstacles, snack_allowed, unsorted_len, unsorted})
  );
  pg_option_sort #(.SIDE_W(5)) sort (
      .clk, .rst, .in_valid(unsorted_valid), .in_ready(unsorted_ready), .options(unsorted), .options_len(unsorted_len),
      .snack_allowed, .in_side(unsorted_obstacles), .out_valid(sorted_valid), .malformed, .signed_header,
      .has_timestamps(sorted[424]), .has_boundary(sorted[423]), .has_snack(sorted[422]), .timestamps(sorted[421:358]),
      .snack(sorted[357:326]), .others_len(sorted[325:320]), .others(sorted[319:0]), .out_side(obstacles)
  );
  pg_fifo #(.WIDTH(425)) to_lay_out (
      .clk, .rst, .push(sorted_valid), .in(sorted), .room(unused_queues[3]), .valid(unused_queues[4]), .ready(laid),
      .out({ts, rb, has_snack, timestamps, snack, others_len, others})
  );

  always_ff @(posedge clk) begin
    outcome_valid <= !rst && sorted_valid;
    if (obstacles[4]) outcome <= pg_pkg::STATUS_SYN;
    else if (obstacles[3]) outcome <= pg_pkg::STATUS_NO_ACK;
    else if (obstacles[2]) outcome <= pg_pkg::STATUS_RESERVED_BITS;
    else if (obstacles[1]) outcome <= pg_pkg::STATUS_URGENT_POINTER;
    else if (obstacles[0]) outcome <= pg_pkg::STATUS_ECN;
    else if (malformed) outcome <= pg_pkg::STATUS_BAD_OPTIONS;
    else outcome <= signed_header ? pg_pkg::STATUS_AUTHENTICATED : pg_pkg::STATUS_OK;
  end

  // The compressed header (table 3-2). A header that says nothing new repeats the ACK.

  wire a = always_both || !primed || ack_changed || !has_payload || !seq_changed;
  wire s = always_both || !primed || seq_changed || has_payload || fin || reset;
  wire opts = others_len != '0;
  wire more = opts || urg || ack_r || ece || reset || cwr || fin;
  wire pad = more && (!opts || others_len[0]);  // 3.6.2.12: only More and the options have odd lengths

  logic [15:0] bit_vector;
  always_ff @(posedge clk) bit_vector <= {more, ts, ts, rb, has_snack, push, s, a, opts, pad, urg, ack_r, ece, reset, cwr, fin};

  assign fields = {{id, bit_vector, urgent, 24'd0}, {ack[15:0], ack[47:16], 16'd0}, {seq, snack}, timestamps, {2'b00, others_len, 56'd0}};
  assign from = {4'd0, 4'd0, s ? 4'd0 : 4'd4, 4'd0, 4'd0};
  assign to = {urg ? 4'd5 : more ? 4'd3 : 4'd2, a ? 4'd6 : 4'd0, has_snack ? 4'd8 : 4'd4, ts ? 4'd8 : 4'd0, opts ? 4'd1 : 4'd0};
  assign zeros = pad ? 2'd3 : 2'd2;
endmodule

`default_nettype wire
