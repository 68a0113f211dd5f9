// The properties of pg_sum, against the same sum in 40 bits, where nothing can wrap.
//
// Solvers are slow to see that the order of additions is immaterial, so the
// reference is also a tree. It is a complete one, padded with zeros, in which node
// n adds nodes 2n and 2n + 1: every word is in it once.
`include "start.svh"

localparam int F_LEAVES = 2 ** LEVELS;

logic [LEVELS:0] f_live, f_valid;  // for each level: given since reset, and a beat
logic [LEVELS+3:0] f_ended;

for (genvar n = 2 * F_LEAVES - 1; n >= 1; n--) begin : g_f_node
  localparam int LEVEL = LEVELS + 1 - $clog2(n + 1);
  localparam int FIRST = (n << LEVEL) - F_LEAVES;  // its first word
  localparam int UNDER = FIRST >= WORDS ? 0 : WORDS - FIRST < 2 ** LEVEL ? WORDS - FIRST : 2 ** LEVEL;
  localparam int DATA = FIRST >= OCTETS / 2 ? 0 : OCTETS / 2 - FIRST < UNDER ? OCTETS / 2 - FIRST : UNDER;

  // verilator lint_off UNUSEDSIGNAL
  logic [39:0] exact;  // nothing reads padding that lies under padding
  // verilator lint_on UNUSEDSIGNAL
  if (UNDER == 0) begin : g_padding
    assign exact = '0;
  end else if (LEVEL > 0) begin : g_inner
    always_ff @(posedge clk) exact <= g_f_node[2*n].exact + g_f_node[2*n+1].exact;
  end else if (DATA > 0) begin : g_word
    wire [15:0] mask = {{8{in_lanes[2*FIRST]}}, {8{in_lanes[2*FIRST+1]}}};
    always_ff @(posedge clk) exact <= in_valid ? {24'd0, {in_data[16*FIRST+:8], in_data[16*FIRST+8+:8]} & mask} : '0;
  end else begin : g_extra
    always_ff @(posedge clk) exact <= in_valid && in_last ? 40'(in_extra[16*(FIRST-OCTETS/2)+:16]) : '0;
  end

  // Invariants for the induction.
  if (UNDER > 0) begin : g_built
    wire [39:0] most = f_ended[LEVEL] ? 40'(65535 * UNDER) : f_valid[LEVEL] ? 40'(65535 * DATA) : '0;
    always_comb if (f_started && f_live[LEVEL]) assert (exact <= most);
    always_comb if (f_started && f_live[LEVEL]) assert (40'(g_level[LEVEL].g_node[FIRST>>LEVEL].sum) == exact);
  end
end

logic [39:0] f_running, f_total1, f_total2, f_total3, f_words;
wire [39:0] f_grown = f_running + g_f_node[1].exact;
wire [39:0] f_more_words = f_words + (40'(OCTETS) >> 1);

always_ff @(posedge clk) begin
  f_live  <= {f_live[LEVELS-1:0], 1'b1};
  f_valid <= {f_valid[LEVELS-1:0], in_valid};
  f_ended <= {f_ended[LEVELS+2:0], in_valid && in_last};
  if (f_valid[LEVELS]) {f_running, f_words} <= f_ended[LEVELS] ? '0 : {f_grown, f_more_words};
  {f_total1, f_total2, f_total3} <= {f_grown, f_total1, f_total2};
  if (rst) {f_live, f_valid, f_ended, f_running, f_words} <= '0;
end

always_comb if (f_started) begin
  // As many words as the largest packet has octets, since an 8-bit bus spends a word on each.
  if (f_valid[LEVELS]) assume (f_more_words <= 40'(pg_pkg::MAX_PACKET));

  if (f_ended[LEVELS+1]) assert (40'(total) == f_total1);
  assert (out_valid == f_ended[LEVELS+3]);
  if (out_valid) assert (pg_formal::folds_to(f_total3, out_sum));

  cover (f_ended[LEVELS] && f_words != '0 && f_grown[16]);
  cover (out_valid && f_ended[LEVELS+2]);

  // Invariants for the induction.
  assert (ended == f_ended && clear == (~f_live | f_ended[LEVELS:0]));
  assert ((f_ended[LEVELS:0] & ~f_valid) == '0 && (f_valid & ~f_live) == '0 && (f_live & (f_live + 1'b1)) == '0);
  assert (f_live[LEVELS] ? 40'(running) == f_running : f_running == '0);
  assert (f_words <= 40'(pg_pkg::MAX_PACKET) && f_running <= (f_words << 16) - f_words);
end

// This needs an induction as long as the pipeline, which is too slow beside a wide tree.
if (OCTETS <= 8) begin : g_f_side
  logic [(LEVELS+4)*SIDE_W-1:0] sides;
  always_ff @(posedge clk) sides <= {sides[(LEVELS+3)*SIDE_W-1:0], in_side};
  always_comb if (f_started && out_valid) assert (out_side == sides[(LEVELS+3)*SIDE_W+:SIDE_W]);
end
