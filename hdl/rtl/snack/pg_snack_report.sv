// Writes the SNACK options (SCPS-TP 3.5.2) for a table of received ranges, as
// pieces for a packer. All inputs but `start` stay steady until `done`.
//
// The ranges' edges go through the divider in ascending order, one a clock. The
// short form gives an option at each range's start. The long form marks each range
// in a bit-vector, and gives its one option at the end.
//
// Takes 30 clocks and 2 for each range, and 10 more for the long form.
`default_nettype none

module pg_snack_report #(
    parameter int RANK_W = 5
) (
    input  wire               clk,
    input  wire               rst,

    input  wire               start,
    input  wire               long_form,
    input  wire  [       7:0] space,      // at least 6
    input  wire  [      29:0] ack,
    input  wire  [      15:0] unit,
    input  wire  [RANK_W-1:0] entries,    // at least 1
    output logic [RANK_W-1:0] rank,
    input  wire  [      29:0] ranked_from,
    input  wire  [      29:0] ranked_to,

    output logic              piece_valid,
    output logic [      63:0] piece,      // first octet on top
    output logic [       3:0] piece_count,
    output logic              done
);
  localparam int VECTOR = 8 * (40 - 6);  // bits
  localparam int WALK = 3 + 20;  // clocks through the table, the subtraction and the divider

  // The walk over the edges.

  logic walking, closing, highest, closing2, round_up;
  logic [RANK_W-1:0] top_rank;
  logic [29:0] distance;
  logic [15:0] divisor;
  logic [WALK:1] starts, ends, finals;
  logic [18:0] units;

  always_ff @(posedge clk) begin
    top_rank <= entries - 1'b1;
    divisor <= unit;
    highest <= rank == top_rank;
    closing <= walking && !closing;
    if (closing) rank <= rank + 1'b1;
    if (closing && highest) walking <= 1'b0;
    if (start) {walking, rank} <= {1'b1, RANK_W'(0)};

    starts <= {starts[WALK-1:1], walking && !closing};
    ends <= {ends[WALK-1:1], closing};
    finals <= {finals[WALK-1:1], closing && highest};
    closing2 <= ends[1];
    distance <= (closing2 ? ranked_to : ranked_from) - ack;
    // A unit that a hole touches is part of the hole. None follows the highest range.
    round_up <= starts[2] || finals[2] && long_form;
    if (rst) {walking, closing, starts, ends, finals} <= '0;
  end

  pg_units divider (.clk, .unit(divisor), .distance, .round_up, .units);

  // Each edge as a distance from `base`: the hole's start in the short form, and
  // the bit-vector's in the long.

  logic [18:0] units1, base;
  logic [19:0] span2;
  logic [15:0] hole1, offset2;
  logic [8:0] limit, from3, to3, edge4;
  logic [7:0] left;
  logic [3:1] start_at, end_at;
  logic [7:1] final_at;
  logic lowest, fits, reachable2, marked4, marked5;
  logic [1:0] marking;
  logic [8:0] to4, length_bits;
  logic [VECTOR-1:0] step5, vector;

  wire [15:0] clamped = units[18:16] != '0 ? 16'hffff : units[15:0];
  wire [ 8:0] position = span2[19] ? '0 : span2[18:9] != '0 || span2[8:0] > limit ? limit : span2[8:0];
  wire [15:0] size = span2[18:16] != '0 ? 16'hffff : span2[15:0];

  always_ff @(posedge clk) begin
    start_at <= {start_at[2:1], starts[WALK]};
    end_at <= {end_at[2:1], ends[WALK]};
    final_at <= {final_at[6:1], finals[WALK]};
    limit <= space >= 8'd40 ? 9'(VECTOR) : {space[5:0] - 6'd6, 3'b000};

    units1 <= units;
    if (starts[WALK]) lowest <= 1'b0;
    if (starts[WALK] && lowest) hole1 <= clamped;
    if (starts[WALK] && lowest && long_form) base <= {3'd0, clamped};
    if (end_at[1] && !long_form) base <= units1;

    span2 <= {1'b0, units1} - {1'b0, base};
    offset2 <= base[15:0];
    reachable2 <= base[18:16] == '0;

    // Toggling every bit from a range's start, and again from its end, sets its bits.
    if (start_at[2]) from3 <= position;
    to3 <= position;
    marking <= {marking[0], end_at[3] && to3 > from3};
    to4 <= to3;
    edge4 <= end_at[3] ? from3 : to4;
    if (marking[0]) length_bits <= to4 + 9'd7;
    marked5 <= marked4;
    step5 <= {VECTOR{1'b1}} >> edge4;
    if (marked5) vector <= vector ^ step5;

    fits <= left >= 8'd6;
    if (start_at[2] && fits) left <= left - 8'd6;

    if (start) {lowest, left, base, length_bits, vector} <= {1'b1, space, {19 + 9 + VECTOR{1'b0}}};
    if (rst) {start_at, end_at, final_at, marking, marked5} <= '0;
  end
  assign marked4 = marking != '0;

  // The pieces.

  wire [319:0] padded = {vector, 48'd0};
  wire [5:0] vector_len = length_bits[8:3];
  wire unused = ^{length_bits[2:0], start_at[3]};
  logic [4:0] word;  // one-hot: the word of the bit-vector that goes next
  logic [5:0] unsent;

  function automatic logic [63:0] chosen(input logic [4:0] one_hot, input logic [319:0] words);
    chosen = '0;
    for (int i = 0; i < 5; i++) chosen |= one_hot[i] ? words[64*(4-i)+:64] : 64'd0;
  endfunction

  always_ff @(posedge clk) begin
    word <= {word[3:0], long_form && final_at[7]};
    unsent <= final_at[7] ? vector_len : unsent[5:3] != '0 ? unsent - 6'd8 : 6'd0;
    piece_valid <= long_form ? final_at[7] || word != '0 : start_at[2] && fits && reachable2;
    piece_count <= !long_form || final_at[7] ? 4'd6 : unsent[5:3] != '0 ? 4'd8 : unsent[3:0];
    if (!long_form) piece <= {pg_pkg::KIND_SNACK, 8'd6, offset2, size, 16'd0};
    else if (final_at[7]) piece <= {pg_pkg::KIND_SNACK, {2'b00, vector_len + 6'd6}, 16'd0, hole1, 16'd0};
    else piece <= chosen(word, padded);
    done <= long_form ? word[4] : final_at[7];
    if (rst) {word, piece_valid, done} <= '0;
  end
endmodule

`default_nettype wire
