// Routes each request to the block that `s_axis_tdest` names on its first beat, and
// returns the responses in order. A request for a block that is not built gets
// BAD_OPERATION.
//
// `register` follows `register_at` by a clock. With IN_BAND, a request for
// REGISTER_BLOCK chooses the register instead, and `in_band_at` lets the top give
// its own registers through `other_register`.
//
// Latency: 5 clocks more than the block's. Throughput: a beat a clock each way.
`default_nettype none

module pg_card_core #(
    parameter  logic [31:0] BLOCKS   = '1,  // bit n builds block n
    parameter  int          CONTEXTS = 256,
    parameter  int          RANGES   = 16,
    parameter  bit          IN_BAND  = 1'b0,
    localparam int          DATA_W   = 64
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 s_axis_tvalid,
    output logic                s_axis_tready,
    input  wire  [  DATA_W-1:0] s_axis_tdata,
    input  wire  [DATA_W/8-1:0] s_axis_tkeep,
    input  wire                 s_axis_tlast,
    input  wire  [        31:0] s_axis_tuser,
    input  wire  [         7:0] s_axis_tdest,

    output logic                m_axis_tvalid,
    input  wire                 m_axis_tready,
    output logic [  DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic                m_axis_tlast,
    output logic [         7:0] m_axis_tuser,

    input  wire  [        11:0] register_at,
    output logic [        11:0] in_band_at,
    input  wire  [        31:0] other_register,
    output logic [        31:0] register
);
  localparam int N = pg_pkg::BLOCK_COUNT;  // target N is the core itself
  localparam logic [N-1:0] BUILT = BLOCKS[N-1:0];

  // Requests.

  logic between, beat_room, order_room, beat_valid, beat_last, beat_reads, held_reads;
  logic [N:0] held_target, beat_target, block_ready;
  logic [63:0] beat_data;
  logic [7:0] beat_keep;
  logic [31:0] beat_user;

  wire [N-1:0] named = BUILT & N'(1) << s_axis_tdest;
  wire [N:0] target = between ? {named == '0, named} : held_target;
  wire reads = between ? IN_BAND && s_axis_tdest == pg_pkg::REGISTER_BLOCK : held_reads;
  wire take = s_axis_tvalid && s_axis_tready;
  assign s_axis_tready = beat_room && order_room;

  always_ff @(posedge clk) begin
    if (take) {between, held_target, held_reads} <= {s_axis_tlast, target, reads};
    if (rst) between <= 1'b1;
  end

  pg_fifo #(.WIDTH(N + 107)) beats (
      .clk, .rst, .push(take), .in({target, reads, s_axis_tlast, s_axis_tuser, s_axis_tkeep, s_axis_tdata}), .room(beat_room),
      .valid(beat_valid), .ready((beat_target & block_ready) != '0),
      .out({beat_target, beat_reads, beat_last, beat_user, beat_keep, beat_data})
  );

  // The blocks.

  logic [N:0] source, answer_valid, answer_last;
  logic [64*(N+1)-1:0] answer_data;
  logic [8*(N+1)-1:0] answer_keep, answer_user;
  logic ordered, out_room;
  wire listening = ordered && out_room;

  pg_card_blocks #(.BUILT(BUILT), .CONTEXTS(CONTEXTS), .RANGES(RANGES)) blocks (
      .clk, .rst, .s_axis_tvalid({N{beat_valid}} & beat_target[N-1:0]), .s_axis_tready(block_ready[N-1:0]),
      .s_axis_tdata(beat_data), .s_axis_tkeep(beat_keep), .s_axis_tlast(beat_last), .s_axis_tuser(beat_user),
      .m_axis_tvalid(answer_valid[N-1:0]), .m_axis_tready({N{listening}} & source[N-1:0]),
      .m_axis_tdata(answer_data[64*N-1:0]), .m_axis_tkeep(answer_keep[8*N-1:0]), .m_axis_tlast(answer_last[N-1:0]),
      .m_axis_tuser(answer_user[8*N-1:0])
  );

  // The core's own answers.

  logic own_first, own_reads;
  logic [2:1] own_valids, own_reading;
  logic [31:0] own_value;
  wire own_take = beat_valid && beat_target[N] && block_ready[N];

  always_ff @(posedge clk) begin
    if (own_take) own_first <= beat_last;
    if (own_take && own_first) in_band_at <= beat_user[15:12] == '0 ? beat_user[11:0] : '1;
    own_valids <= {own_valids[1], own_take && beat_last};
    own_reading <= {own_reading[1], beat_reads};
    if (rst) {own_first, own_valids, in_band_at} <= {1'b1, 14'd0};
  end

  pg_fifo #(.WIDTH(33), .SLACK(2)) own (
      .clk, .rst, .push(own_valids[2]), .in({own_reading[2], IN_BAND ? register : 32'd0}), .room(block_ready[N]),
      .valid(answer_valid[N]), .ready(listening && source[N]), .out({own_reads, own_value})
  );
  assign answer_last[N] = 1'b1;
  assign answer_data[64*N+:64] = {32'd0, own_value};
  assign answer_keep[8*N+:8] = own_reads ? 8'h0f : 8'h00;
  assign answer_user[8*N+:8] = own_reads ? pg_pkg::STATUS_OK : pg_pkg::STATUS_BAD_OPERATION;

  // Responses.

  logic out_valid, out_last, out_compress, out_decompress, out_own;
  logic [63:0] out_data;
  logic [7:0] out_keep, out_status;

  function automatic logic [79:0] chosen(input logic [N:0] one_hot, input logic [64*(N+1)-1:0] data,
                                         input logic [8*(N+1)-1:0] keep, input logic [8*(N+1)-1:0] user);
    chosen = '0;
    for (int i = 0; i <= N; i++) chosen |= one_hot[i] ? {user[8*i+:8], keep[8*i+:8], data[64*i+:64]} : 80'd0;
  endfunction

  pg_fifo #(.WIDTH(N + 1), .DEPTH(128)) order (
      .clk, .rst, .push(take && between), .in(target), .room(order_room),
      .valid(ordered), .ready(out_room && (source & answer_valid & answer_last) != '0), .out(source)
  );

  always_ff @(posedge clk) begin
    out_valid <= !rst && listening && (source & answer_valid) != '0;
    out_last <= (source & answer_last) != '0;
    {out_status, out_keep, out_data} <= chosen(source, answer_data, answer_keep, answer_user);
    {out_compress, out_decompress, out_own} <= {source[pg_pkg::BLOCK_COMPRESS], source[pg_pkg::BLOCK_DECOMPRESS], source[N]};
  end

  pg_fifo #(.WIDTH(81), .SLACK(1)) responses (
      .clk, .rst, .push(out_valid), .in({out_last, out_status, out_keep, out_data}), .room(out_room),
      .valid(m_axis_tvalid), .ready(m_axis_tready), .out({m_axis_tlast, m_axis_tuser, m_axis_tkeep, m_axis_tdata})
  );

  pg_card_registers #(.BLOCKS(32'(BUILT)), .CONTEXTS(CONTEXTS), .RANGES(RANGES)) registers (
      .clk, .rst, .at(IN_BAND ? in_band_at : register_at), .other(other_register), .value(register),
      .in_valid(take && !target[N]), .in_last(s_axis_tlast), .in_data(s_axis_tdata), .in_keep(s_axis_tkeep),
      .in_op(s_axis_tuser[31:24]), .in_decompress(target[pg_pkg::BLOCK_DECOMPRESS]),
      .out_valid(out_valid && !out_own), .out_last, .out_data, .out_keep, .out_status, .out_compress, .out_decompress
  );
endmodule

`default_nettype wire
