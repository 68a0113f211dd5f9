// The `decompress` block: restores the TCP header of an IP packet from a compressed
// one (SCPS-TP 3.6.4). Signals carry the number of their stage.
//
// It is cut-through: the response starts about 60 clocks after the compressed header
// has arrived, and its status comes with the last beat. But a packet that may have
// either 6 or 105 in its pseudo-header is held until its checksum shows which.
//
// Latency: 67 clocks from the last beat at 64 bits, for an IPv4 ACK with timestamps.
// Throughput: a beat a clock, and at most (restored length + 38) / 8 clocks a packet.
`default_nettype none

module pg_decompress #(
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
  localparam logic [7:0] NOP = pg_pkg::KIND_NOP;

  logic head_valid, head_compressed, invalid3, has_seq3, has_ack3, outcome_valid, laid;
  logic [215:0] head;
  logic [319:0] head_options, options;
  logic [5:0] head_options_len, options_len;
  logic [7:0] head_flags, outcome;
  logic [15:0] head_bare_len;
  logic [31:0] ports, seq3, seq;
  logic [47:0] ack3, ack;
  logic [383:0] fields;
  logic [23:0] from, to;
  logic [11:0] unused_outputs;

  pg_header_convert #(
      .DATA_W(DATA_W), .CONTEXTS(CONTEXTS), .DECOMPRESS(1'b1), .PACKET_FLAGS(pg_pkg::FLAG_MITRE | pg_pkg::FLAG_STRICT),
      .OPEN_FLAGS(8'h00), .READ_CLOCKS(3), .FIELDS(6)
  ) shared (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser,
      .head_valid, .head, .head_options, .head_options_len, .head_flags, .head_compressed,
      .head_has_payload(unused_outputs[0]), .head_bare_len,
      .read_invalid(invalid3), .read_has_seq(has_seq3), .read_seq(seq3), .read_has_ack(has_ack3), .read_ack(ack3),
      .outcome_valid, .outcome, .ports, .id(unused_outputs[8:1]), .seq, .ack, .seq_changed(unused_outputs[9]),
      .ack_changed(unused_outputs[10]), .primed(unused_outputs[11]),
      .fields, .from, .to, .options, .options_len, .zeros(2'd0), .laid
  );

  // The compressed header (table 3-2). Each field that is present shifts the rest.

  logic [4:1] valids, compressed;
  logic [15:0] bits1, urgent2, urgent3, bare_len3;
  logic [191:0] from_urgent1;
  logic [127:0] from_seq2;
  logic [47:0] ack2;
  logic [31:0] snack3;
  logic [63:0] timestamps3;
  logic [7:0] tcp_flags2, tcp_flags3;
  logic [5:0] options_len1, space2;
  logic [3:0] words3;
  logic [1:0] padding3;
  logic mitre1, invalid2, ts1_2, ts2_2, rb2, snack2, s2, a2, ts3, rb3, has_snack3, aligned3, too_long4;

  wire more = head[207];
  wire unused_more, ts1, ts2, rb, snack, push, s, a, unused_opts, unused_pad, urg, ack_r, ece, reset, cwr, fin;
  assign {unused_more, ts1, ts2, rb, snack, push, s, a, unused_opts, unused_pad, urg, ack_r, ece, reset, cwr, fin} = bits1;
  wire [175:0] from_window1 = urg ? from_urgent1[175:0] : from_urgent1[191:16];
  wire [95:0] from_snack2 = s2 ? from_seq2[95:0] : from_seq2[127:32];
  wire [63:0] from_timestamps2 = snack2 ? from_snack2[63:0] : from_snack2[95:32];
  wire unused = ^head[215:208];

  // Two NOPs go before Timestamps if they fit, and other padding after.
  wire aligned2 = ts1_2 && space2 <= 6'd38;
  wire [5:0] rounded2 = space2 + (aligned2 ? 6'd5 : 6'd3);

  pg_delay #(.WIDTH(16), .CLOCKS(3)) length_to_3 (.clk, .in(head_bare_len), .out(bare_len3));

  always_ff @(posedge clk) begin
    {outcome_valid, valids} <= rst ? '0 : {valids, head_valid};
    compressed <= {compressed[3:1], head_compressed};

    bits1 <= {head[207:200], more ? head[199:192] : 8'h00};
    from_urgent1 <= more ? head[191:0] : head[199:8];
    options_len1 <= head_options_len;
    mitre1 <= (head_flags & pg_pkg::FLAG_MITRE) != '0;

    {ts1_2, ts2_2, rb2, snack2, s2, a2} <= {ts1, ts2, rb, snack, s, a};
    invalid2 <= mitre1 && (snack || ece || cwr);
    tcp_flags2 <= {cwr, ece, urg, !reset || (mitre1 ? !ack_r : ack_r), push, reset, 1'b0, fin};
    urgent2 <= urg ? from_urgent1[191:176] : '0;
    ack2 <= {from_window1[159:128], from_window1[175:160]};
    from_seq2 <= a ? from_window1[127:0] : from_window1[175:48];
    space2 <= options_len1 + ((ts1 ? 6'd10 : 6'd0) + (snack ? 6'd6 : 6'd0) + (rb ? 6'd2 : 6'd0));

    {invalid3, has_seq3, has_ack3, ack3, urgent3, tcp_flags3} <= {invalid2, s2, a2, ack2, urgent2, tcp_flags2};
    {ts3, rb3, has_snack3, aligned3} <= {ts1_2, rb2, snack2, aligned2};
    seq3 <= from_seq2[127:96];
    snack3 <= from_snack2[95:64];
    timestamps3 <= {from_timestamps2[63:32], ts2_2 ? from_timestamps2[31:0] : 32'd0};
    words3 <= rounded2[5:2] + 4'd5;
    padding3 <= ~rounded2[1:0];

    too_long4 <= &bare_len3[15:6] && {1'b0, bare_len3[5:0]} + {1'b0, words3, 2'b00} > 7'd63;

    if (!compressed[4]) outcome <= pg_pkg::STATUS_UNCOMPRESSED;
    else outcome <= too_long4 ? pg_pkg::STATUS_TOO_LONG : pg_pkg::STATUS_OK;
  end

  // The TCP header.

  logic has_ts, has_rb, has_snack, aligned;
  logic [1:0] padding;
  logic [3:0] words, unused_queues;
  logic [7:0] tcp_flags;
  logic [15:0] urgent;
  logic [31:0] hole;
  logic [63:0] timestamps;

  pg_fifo #(.WIDTH(326)) other_options (
      .clk, .rst, .push(head_valid), .in({head_options_len, head_options}), .room(unused_queues[0]),
      .valid(unused_queues[1]), .ready(laid), .out({options_len, options})
  );
  pg_fifo #(.WIDTH(130)) to_lay_out (
      .clk, .rst, .push(valids[3]), .in({ts3, rb3, has_snack3, aligned3, padding3, words3, tcp_flags3, urgent3, snack3, timestamps3}),
      .room(unused_queues[2]), .valid(unused_queues[3]), .ready(laid),
      .out({has_ts, has_rb, has_snack, aligned, padding, words, tcp_flags, urgent, hole, timestamps})
  );

  wire [15:0] ts_start = {pg_pkg::KIND_TIMESTAMPS, 8'd10};

  assign fields = {
    {ports, seq},
    {ack[47:16], words, 4'd0, tcp_flags, ack[15:0]},
    {16'd0, urgent, aligned ? {NOP, NOP} : ts_start, ts_start},
    timestamps,
    {8{NOP}},
    {pg_pkg::KIND_SNACK, 8'd6, hole, pg_pkg::KIND_RECORD_BOUNDARY, 8'd2}
  };
  assign from = {20'd0, has_snack ? 4'd0 : 4'd6};
  assign to = {4'd8, 4'd8, aligned ? 4'd8 : has_ts ? 4'd6 : 4'd4, has_ts ? 4'd8 : 4'd0, {2'b00, padding}, has_rb ? 4'd8 : 4'd6};
endmodule

`default_nettype wire
