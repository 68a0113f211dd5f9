// For each context, a floor and up to RANGES disjoint ranges above it, in block
// RAM. Numbers are compared by the sign of their difference, so they may wrap.
//
// Entries stay where they are written and carry their rank in ascending order. A
// new range is compared with all of them at once, and joining any number of them
// writes one entry and the ranks.
//
// With `slot`, `from` and `to` steady from clock 0:
//   clock 2   `is_open`, `floor`, `note` and `entries` are the context's
//   clock 6   `full` and `new_floor` are the result of adding [from, to), which
//             must end above the floor; pulse `add`, `open` or `close` now
//   clock 8   the next request's clock 0
// `rank` selects `ranked_from` and `ranked_to` 2 clocks later.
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

  logic [NUMBER_W-1:0] from2, to2, joined_from, joined_to;
  logic [SLOT_W-1:0] store_slot;
  logic [RANGES-1:0] below3, above3, lower3, higher3, touched, pick_from, pick_to, selected, vacant, place;
  logic [RANK_W-1:0] below_count, touched_count, shift;
  logic grounded, keep_from, keep_to;

  for (genvar i = 0; i < RANGES; i++) begin : g_entry
    (* no_rw_check *) logic [2*NUMBER_W-1:0] memory[2**SLOT_W];
    logic [2*NUMBER_W-1:0] fetched;
    logic [NUMBER_W-1:0] low, high;
    wire [RANK_W-1:0] old_rank = ranks[RANK_W*i+:RANK_W];

    always_ff @(posedge clk) begin
      if (store[i]) memory[store_slot] <= {joined_from, joined_to};
      fetched <= memory[slot];
      {low, high} <= fetched;

      below3[i] <= used[i] && precedes(high, from2);
      above3[i] <= used[i] && precedes(to2, low);
      lower3[i] <= used[i] && precedes(low, from2);
      higher3[i] <= used[i] && precedes(to2, high);
      selected[i] <= used[i] && old_rank == rank;
    end
    assign new_ranks[RANK_W*i+:RANK_W] = above3[i] ? old_rank + shift : below3[i] ? old_rank : below_count;

    // At most one entry is picked, so the picks are ORed along the entries.
    wire [4*NUMBER_W-1:0] own = {
      low & {NUMBER_W{pick_from[i]}}, high & {NUMBER_W{pick_to[i]}}, {low, high} & {2 * NUMBER_W{selected[i]}}
    };
    wire [4*NUMBER_W-1:0] picks;
    if (i == 0) begin : g_first
      assign picks = own;
    end else begin : g_later
      assign picks = own | g_entry[i-1].picks;
    end
  end

  wire [4*NUMBER_W-1:0] picked = g_entry[RANGES-1].picks;
  logic [NUMBER_W-1:0] picked_from, picked_to;

  always_ff @(posedge clk) begin
    {from2, to2, store_slot} <= {from, to, slot};
    grounded <= !precedes(floor, from2);  // clock 3: the range joins the floor

    // Clock 4.
    touched <= used & ~below3 & ~above3;
    vacant <= ~below3 & ~above3;
    pick_from <= lower3 & ~below3;
    pick_to <= higher3 & ~above3;

    // Clock 5.
    {picked_from, picked_to, ranked_from, ranked_to} <= picked;
    keep_from <= pick_from == '0;
    keep_to <= pick_to == '0;
    below_count <= ones(below3);
    touched_count <= ones(touched);
    place <= grounded ? '0 : vacant & (~vacant + 1'b1);

    // Clock 6.
    joined_from <= keep_from ? from2 : picked_from;
    joined_to <= keep_to ? to2 : picked_to;
    new_floor <= !grounded ? floor : keep_to ? to2 : picked_to;
    shift <= RANK_W'(!grounded) - touched_count;
    full <= !grounded && vacant == '0;
    new_used <= ~vacant | place;

    store <= add ? place : '0;
  end

  assign new_entries = entries + shift;
endmodule

`default_nettype wire
