// For each context, a floor and up to RANGES disjoint ranges above it, in block
// RAM. Numbers are compared by the sign of their difference, so they may wrap.
//
// Entries stay where they are written and carry their rank in ascending order. A
// new range is compared with all of them at once, and joining any number of them
// writes one entry and the ranks.
//
// With `start` high at clock 0, and `slot`, `from` and `to` steady from then:
//   clock 2   `is_open`, `floor`, `note` and `entries` are the context's
//   clock 6   `full` and `new_floor` are the result of adding [from, to), which
//             must end above the floor; pulse `add`, `open` or `close` now
//   clock 8   the next request's clock 0
// From clock 4, `rank` selects `ranked_from` and `ranked_to` 2 clocks later.
`default_nettype none

module pg_range_table #(
    parameter  int CONTEXTS = 256,
    parameter  int RANGES   = 16,
    parameter  int NUMBER_W = 32,
    parameter  int NOTE_W   = 1,
    localparam int SLOT_W   = CONTEXTS > 1 ? $clog2(CONTEXTS) : 1,
    localparam int RANK_W   = $clog2(RANGES + 1)
) (
    input  wire                 clk,
    input  wire                 rst,
    output logic                ready,

    input  wire                 start,
    input  wire  [  SLOT_W-1:0] slot,
    input  wire  [NUMBER_W-1:0] from,      // for `open`, the floor
    input  wire  [NUMBER_W-1:0] to,
    input  wire  [  NOTE_W-1:0] new_note,  // kept from `open` for the caller
    input  wire                 add,
    input  wire                 open,
    input  wire                 close,

    output logic                is_open,
    output logic [NUMBER_W-1:0] floor,
    output logic [  NOTE_W-1:0] note,
    output logic [  RANK_W-1:0] entries,
    output logic                full,
    output logic [NUMBER_W-1:0] new_floor,

    input  wire  [  RANK_W-1:0] rank,
    output logic [NUMBER_W-1:0] ranked_from,
    output logic [NUMBER_W-1:0] ranked_to
);
  if (RANGES < 1 || RANGES > 64) begin : g_bad
    pg_error_RANGES_must_be_from_1_to_64 stop ();
  end

  function automatic logic precedes(input logic [NUMBER_W-1:0] a, input logic [NUMBER_W-1:0] b);
    precedes = 1'(NUMBER_W'(a - b) >> (NUMBER_W - 1));
  endfunction

  function automatic logic [RANK_W-1:0] ones(input logic [RANGES-1:0] bits);
    ones = '0;
    for (int i = 0; i < RANGES; i++) ones += RANK_W'(bits[i]);
  endfunction

  logic [RANGES-1:0] used, new_used, store;
  logic [RANGES*RANK_W-1:0] ranks, new_ranks;
  logic [RANK_W-1:0] new_entries;

  pg_context_ram #(.WIDTH(1 + NUMBER_W + NOTE_W + RANK_W + RANGES * (RANK_W + 1)), .CONTEXTS(CONTEXTS)) contexts (
      .clk, .rst, .ready, .slot, .read_data({is_open, floor, note, entries, used, ranks}), .write(add || open || close),
      .write_data({
        !close, open ? from : new_floor, open ? new_note : note, add ? {new_entries, new_used} : {RANK_W + RANGES{1'b0}}, new_ranks
      })
  );

  // Each entry has two comparators, used twice. Clock 2 asks which entries lie wholly
  // below or above the range, and clock 3 which of the others hold its two ends.

  logic [5:1] step;
  logic [NUMBER_W-1:0] for_high, for_low, joined_from, joined_to;
  logic [SLOT_W-1:0] store_slot;
  logic [RANGES-1:0] below, above, touched, pick_low, pick_high, vacant, place;
  logic [RANK_W-1:0] below_count, touched_count, shift;
  logic grounded, keep_from, keep_to;

  for (genvar i = 0; i < RANGES; i++) begin : g_entry
    (* no_rw_check *) logic [2*NUMBER_W-1:0] memory[2**SLOT_W];
    logic [2*NUMBER_W-1:0] fetched;
    logic [NUMBER_W-1:0] low, high;
    wire [RANK_W-1:0] old_rank = ranks[RANK_W*i+:RANK_W];
    wire ends_before = precedes(high, for_high), starts_after = precedes(for_low, low);
    wire ranked = old_rank == rank;

    always_ff @(posedge clk) begin
      if (store[i]) memory[store_slot] <= {joined_from, joined_to};
      fetched <= memory[slot];
      {low, high} <= fetched;

      if (step[2]) {below[i], above[i]} <= {used[i] && ends_before, used[i] && starts_after};
      pick_low[i] <= used[i] && (step[3] ? !below[i] && !starts_after : ranked);
      pick_high[i] <= used[i] && (step[3] ? !above[i] && !ends_before : ranked);
    end
    assign new_ranks[RANK_W*i+:RANK_W] = above[i] ? old_rank + shift : below[i] ? old_rank : below_count;

    // At most one entry is picked for each end, so the picks are ORed along the entries.
    wire [2*NUMBER_W-1:0] own = {low & {NUMBER_W{pick_low[i]}}, high & {NUMBER_W{pick_high[i]}}};
    wire [2*NUMBER_W-1:0] picks;
    if (i == 0) begin : g_first
      assign picks = own;
    end else begin : g_later
      assign picks = own | g_entry[i-1].picks;
    end
  end

  always_ff @(posedge clk) begin
    step <= rst ? '0 : {step[4:1], start};
    store_slot <= slot;
    {for_high, for_low} <= step[2] ? {to, from} : {from, to};
    grounded <= !precedes(floor, from);  // clock 3: the range joins the floor

    // Clock 4.
    touched <= used & ~below & ~above;
    vacant <= ~below & ~above;

    // Clock 5.
    {ranked_from, ranked_to} <= g_entry[RANGES-1].picks;
    keep_from <= pick_low == '0;
    keep_to <= pick_high == '0;
    below_count <= ones(below);
    touched_count <= ones(touched);
    place <= grounded ? '0 : vacant & (~vacant + 1'b1);

    // Clock 6.
    if (step[5]) begin
      joined_from <= keep_from ? from : ranked_from;
      joined_to <= keep_to ? to : ranked_to;
      new_floor <= !grounded ? floor : keep_to ? to : ranked_to;
    end
    shift <= RANK_W'(!grounded) - touched_count;
    full <= !grounded && vacant == '0;
    new_used <= ~vacant | place;

    store <= add ? place : '0;
  end

  assign new_entries = entries + shift;
endmodule

`default_nettype wire
