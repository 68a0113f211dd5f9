// Writes one report segment (RFC 5326 3.2.2, 6.11) for a table of received ranges, as
// pieces for pg_sdnv_writer. All inputs but `start` stay steady until `done`.
//
// The segment's upper bound and claim count come before its claims, so it is made
// twice. The first pass only adds up sizes; at a claim that does not fit, it lowers
// the upper bound to that claim's start. The second pass writes.
//
// Each pass takes 16 clocks, and 16 for each range and for the floor.
`default_nettype none

module pg_ltp_claims #(
    parameter int NUMBER_W = 36,
    parameter int RANK_W   = 5
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 start,
    input  wire  [       255:0] names,     // engine, session, report and checkpoint serial numbers
    input  wire  [NUMBER_W-1:0] upper,
    input  wire  [NUMBER_W-1:0] lower,
    input  wire  [        15:0] mtu,
    input  wire  [NUMBER_W-1:0] floor,
    input  wire  [  RANK_W-1:0] entries,
    output logic [  RANK_W-1:0] rank,
    input  wire  [NUMBER_W-1:0] ranked_from,
    input  wire  [NUMBER_W-1:0] ranked_to,

    output logic                valid,
    output logic                number,
    output logic [        63:0] value,
    input  wire  [         3:0] size,      // of `value`'s SDNV, 4 clocks later

    output logic                done,
    output logic                nothing,   // no range is in scope
    output logic                cramped    // not even the first fits
);
  localparam logic [63:0] REPORT_TYPE = 64'd8;

  // One-hot clocks within the header, and within one range.
  logic [15:0] header, range;
  logic writing, at_floor, in_scope, starts_early, ends_late, fits, stopped, highest, offered;
  logic [4:1] sized;
  logic [NUMBER_W-1:0] bound, low, high, from, to, offset, length;
  logic [6:0] claims;
  logic [10:0] used;

  wire refused = range[15] && in_scope && !fits && !writing;
  wire pass_ends = range[15] && (highest || refused);

  function automatic logic [63:0] when(input logic chosen, input logic [63:0] field);
    when = chosen ? field : '0;
  endfunction

  always_ff @(posedge clk) begin
    header <= {header[14:0], start || stopped && !writing && claims != '0};
    range <= {range[14:0], header[15] || range[15] && !pass_ends};
    stopped <= pass_ends;

    // A range, cut to the scope. It is steady from clock 6.
    {low, high} <= at_floor ? {NUMBER_W'(0), floor} : {ranked_from, ranked_to};
    starts_early <= low < lower;
    ends_late <= high > bound;
    from <= starts_early ? lower : low;
    to <= ends_late ? bound : high;
    in_scope <= from < to;
    offset <= from - lower;
    length <= to - from;
    highest <= at_floor ? entries == '0 : rank + 1'b1 == entries;

    // The response starts with the upper bound as a plain word. The extension counts are zero.
    value <= when(header[0] || header[7], 64'(bound)) | when(header[1], REPORT_TYPE) | when(header[2], names[255:192]) |
        when(header[3], names[191:128]) | when(header[5], names[127:64]) | when(header[6], names[63:0]) |
        when(header[8], 64'(lower)) | when(header[9], 64'(claims)) | when(range[7], 64'(offset)) | when(range[8], 64'(length));
    number <= !header[0];
    offered <= header[9:1] != '0 || range[8:7] != '0 && in_scope;
    valid <= writing && (header[9:0] != '0 || range[8:7] != '0 && in_scope);

    sized <= {sized[3:1], offered};
    if (sized[4] && !writing) used <= used + 11'(size);
    fits <= 16'(used) <= mtu;  // clock 15

    if (header[15]) {at_floor, rank} <= {1'b1, RANK_W'(0)};
    if (range[15]) begin
      at_floor <= 1'b0;
      if (!at_floor) rank <= rank + 1'b1;
      if (in_scope && fits && !writing) claims <= claims + 1'b1;
    end
    if (refused) {bound, cramped} <= {from, claims == '0};
    if (stopped) writing <= 1'b1;
    done <= stopped && (writing || claims == '0);
    nothing <= claims == '0 && !cramped;

    if (start) {writing, cramped, claims, used, bound} <= {20'd0, upper};
    if (rst) {header, range, stopped, valid, offered, sized, done} <= '0;
  end
endmodule

`default_nettype wire
