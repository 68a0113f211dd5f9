// Writes a header from FIELDS fields, then options, then zeros. A field is octets
// `from` up to `to` of eight, and the first field and its first octet are on top.
// Without `convert` the header is empty.
//
// The inputs stay steady until `done`. `fields` may settle two clocks after `valid`.
//
// Latency: 9 clocks. Throughput: 3 clocks, and one for each field that is not
// empty, each eight octets of options, and the zeros.
`default_nettype none

module pg_header_emit #(
    parameter  int DATA_W  = 64,
    parameter  int FIELDS  = 1,
    localparam int COUNT_W = $clog2(DATA_W / 8) + 1
) (
    input  wire                  clk,
    input  wire                  rst,

    input  wire                  valid,
    output logic                 done,
    input  wire                  convert,
    input  wire                  side,
    input  wire  [64*FIELDS-1:0] fields,
    input  wire  [ 4*FIELDS-1:0] from,
    input  wire  [ 4*FIELDS-1:0] to,
    input  wire  [        319:0] options,
    input  wire  [          5:0] options_len,
    input  wire  [          1:0] zeros,

    output logic                 out_valid,
    output logic                 out_last,
    output logic [   DATA_W-1:0] out_data,
    output logic [  COUNT_W-1:0] out_count,
    output logic                 out_side
);
  localparam int PIECES = FIELDS + 6;

  logic [PIECES-1:0] used, pending, later, chosen;
  logic [8*PIECES-1:0] spans;
  logic loading, busy;

  for (genvar i = 0; i < PIECES; i++) begin : g_piece
    logic [3:0] first, limit;
    if (i < FIELDS) begin : g_field
      always_ff @(posedge clk) {first, limit} <= {from[4*(FIELDS-1-i)+:4], to[4*(FIELDS-1-i)+:4]};
    end else if (i < PIECES - 1) begin : g_options
      assign first = '0;
      always_ff @(posedge clk) if (valid) begin
        if (options_len[5:3] == 3'(i - FIELDS)) limit <= {1'b0, options_len[2:0]};
        else limit <= options_len[5:3] > 3'(i - FIELDS) ? 4'd8 : 4'd0;
      end
    end else begin : g_zeros
      assign first = '0;
      always_ff @(posedge clk) limit <= {2'b00, zeros};
    end
    assign used[i]  = first != limit;
    assign later[i] = pending[i] && (pending & ~({PIECES{1'b1}} << i)) != '0;
    assign spans[8*i+:8] = {first, limit};
  end

  function automatic logic [7:0] span_of(input logic [PIECES-1:0] one_hot);
    span_of = '0;
    for (int i = 0; i < PIECES; i++) span_of |= one_hot[i] ? spans[8*i+:8] : '0;
  endfunction

  // In lane order, with the first octet lowest.
  function automatic logic [63:0] octets_of(input logic [PIECES-1:0] one_hot);
    logic [63:0] word;
    word = '0;
    for (int i = 0; i < FIELDS; i++) word |= one_hot[i] ? fields[64*(FIELDS-1-i)+:64] : '0;
    for (int i = 0; i < 5; i++) word |= one_hot[FIELDS+i] ? options[64*(4-i)+:64] : '0;
    for (int i = 0; i < 8; i++) octets_of[8*i+:8] = word[8*(7-i)+:8];
  endfunction

  wire begins = valid && !busy;
  logic choosing, piece_valid, piece_last, piece_side;
  logic [3:0] piece_from, piece_to;
  logic [63:0] piece;

  always_ff @(posedge clk) begin
    loading <= begins;
    busy <= begins || busy && !done;
    pending <= !loading ? later : convert ? used : PIECES'(1);

    chosen <= convert ? pending & ~later : '0;
    choosing <= pending != '0;
    done <= pending != '0 && later == '0;

    {piece_valid, piece_last, piece_side} <= {choosing, done, side};
    if (choosing) begin
      {piece_from, piece_to} <= span_of(chosen);
      piece <= octets_of(chosen);
    end
    if (rst) {loading, busy, pending, choosing, done, piece_valid} <= '0;
  end

  pg_packer #(.OCTETS(DATA_W / 8)) packer (
      .clk, .rst, .in_valid(piece_valid), .in_last(piece_last), .in_data(DATA_W'(piece)), .in_from(COUNT_W'(piece_from)),
      .in_to(COUNT_W'(piece_to)), .in_side(piece_side), .out_valid, .out_last, .out_data, .out_count, .out_side
  );
endmodule

`default_nettype wire
