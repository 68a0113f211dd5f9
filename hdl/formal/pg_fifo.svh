// The properties of pg_fifo.
`include "start.svh"

localparam int F_LATENCY = DEPTH <= 32 ? 2 : 3;
localparam int F_W = ADDR_W + 2;

// The solver may watch any entry, so what holds for that one holds for all.
// verilator lint_off UNDRIVEN
(* anyseq *) logic f_choice;
// verilator lint_on UNDRIVEN

logic [F_W-1:0] f_credit;  // clocks in which the producer may still push without `room`
logic [F_W-1:0] f_held;    // entries pushed and not yet taken
logic [F_W-1:0] f_ahead;   // of the watched entry
logic [WIDTH-1:0] f_word, f_out;
logic [1:0] f_waited;
logic f_watching, f_stalled;

wire f_pop = valid && ready;
wire f_watch = push && f_choice && !f_watching;
wire f_due = f_watching && f_ahead == '0 && valid;
wire [F_W-1:0] f_stored = {1'b0, write_at - read_at};

always_ff @(posedge clk) begin
  f_credit  <= room ? F_W'(SLACK) : f_credit - F_W'(f_credit != '0);
  f_held    <= f_held + F_W'(push) - F_W'(f_pop);
  f_waited  <= f_held != '0 && !valid ? f_waited + 1'b1 : '0;
  f_stalled <= valid && !ready;
  f_out     <= out;
  if (f_watch) {f_watching, f_word, f_ahead} <= {1'b1, in, f_held - F_W'(f_pop)};
  else if (f_pop) {f_watching, f_ahead} <= {f_watching && !f_due, f_ahead - 1'b1};
  if (rst) {f_credit, f_held, f_waited, f_stalled, f_watching} <= '0;
end

always_comb if (f_started) begin
  if (push) assume (room || f_credit != '0);

  if (push) assert (f_stored < F_W'(DEPTH));
  if (push && read) assert (write_at[ADDR_W-1:0] != read_at[ADDR_W-1:0]);  // what no_rw_check promises
  if (f_stalled) assert (valid && out == f_out);
  if (valid) assert (f_held != '0);
  if (f_due) assert (out == f_word);
  assert (f_waited < 2'(F_LATENCY));

  cover (f_due && f_stalled && ready && f_held > F_W'(1));
end

// An empty queue asks for more.
logic [1:0] f_empty;
always_ff @(posedge clk) f_empty <= {f_empty[0], f_held == '0} & {2{!rst}};
always_comb if (f_started && f_empty[1]) assert (room);

// Filling a deep queue takes more clocks than a search from reset can afford.
if (DEPTH <= 8) begin : g_f_shallow
  always_comb if (f_started) cover (f_stored == F_W'(DEPTH));
end

// Invariants for the induction.
logic f_fetched;
if (DEPTH <= 32) begin : g_f_distributed
  assign f_fetched = 1'b0;
end else begin : g_f_block
  assign f_fetched = g_block.fetched_valid;
  always_comb if (f_started && f_watching && f_fetched && f_ahead == F_W'(valid)) assert (g_block.fetched == f_word);
end

wire [F_W-1:0] f_left = F_W'(valid) + F_W'(f_fetched);  // entries that have left the memory
wire [ADDR_W-1:0] f_address = ADDR_W'(F_W'(read_at) + f_ahead - f_left);

always_comb if (f_started) begin
  assert (read_next == read_at + 1'b1);
  assert (stored == (f_stored != '0));
  assert (f_held == f_stored + f_left);
  assert (f_credit <= F_W'(SLACK) && f_stored + f_credit <= F_W'(DEPTH));
  assert (f_stored <= F_W'(level) + 1'b1);
  if (room) assert (f_stored <= F_W'(DEPTH - SLACK - 1));
  if (f_watching) assert (f_ahead < f_held);
  if (f_watching && f_ahead >= f_left) assert (memory[f_address] == f_word);
end
