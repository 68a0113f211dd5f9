// The properties of pg_packer, against a queue of octets: each piece joins the
// octets that wait, and a beat leaves when there are more than it can hold.
`include "start.svh"

localparam int F_W = COUNT_W + 1;

// The solver may watch any lane of the output, so what holds for that one holds for all.
// verilator lint_off UNDRIVEN
(* anyconst *) logic [LANE_W-1:0] f_lane;
// verilator lint_on UNDRIVEN

// Pieces reach the queue three clocks late, to match the latency.
localparam int F_PIECE_W = 8 * OCTETS + 2 * COUNT_W + SIDE_W + 1;
logic [F_PIECE_W-1:0] f_piece1, f_piece2;
logic [8*OCTETS-1:0] f_data;
logic [COUNT_W-1:0] f_from, f_to;
logic [SIDE_W-1:0] f_side, f_side4, f_side5;
logic [3:1] f_valid;
logic f_last;

logic [F_W-1:0] f_waiting, f_tail, f_out_count, f_top3;
logic [7:0] f_octet, f_out_octet;
logic f_ending, f_out_valid, f_out_last;

wire [F_W-1:0] f_length = f_waiting + F_W'(f_to) - F_W'(f_from);
wire f_spill = f_valid[3] && f_length > F_W'(OCTETS);
wire [F_W-1:0] f_rest = f_spill ? f_length - F_W'(OCTETS) : f_length;
// The watched lane of this beat and of the next are OCTETS apart, so one index serves both.
wire [LANE_W-1:0] f_source = LANE_W'(F_W'(f_from) + F_W'(f_lane) - f_waiting);
wire [7:0] f_arriving = f_data[8*f_source+:8];
wire [7:0] f_front = F_W'(f_lane) < f_waiting ? f_octet : f_arriving;

always_ff @(posedge clk) begin
  f_valid <= {f_valid[2:1], in_valid};
  {f_piece1, f_piece2} <= {in_last, in_side, in_from, in_to, in_data, f_piece1};
  {f_last, f_side, f_from, f_to, f_data} <= f_piece2;
  {f_side4, f_side5} <= {f_side, f_side4};

  if (f_valid[3]) begin
    f_waiting <= f_last ? '0 : f_rest;
    f_octet   <= f_spill ? f_arriving : f_front;
  end
  {f_ending, f_tail} <= {f_valid[3] && f_last, f_rest};
  {f_out_valid, f_out_last} <= {f_spill || f_ending, f_ending};
  {f_out_count, f_out_octet} <= f_ending ? {f_tail, f_octet} : {F_W'(OCTETS), f_front};
  if (rst) {f_valid, f_waiting, f_ending, f_out_valid} <= '0;
end

logic f_within;  // a beat of this packet has left
always_ff @(posedge clk) f_within <= !rst && (out_valid ? !out_last : f_within);

always_comb if (f_started) begin
  if (in_valid) assume (in_from <= in_to && in_to <= COUNT_W'(OCTETS));

  assert (!(f_spill && f_ending));
  assert (out_valid == f_out_valid);
  if (out_valid) begin
    assert (out_last == f_out_last && F_W'(out_count) == f_out_count);
    assert (out_last ? out_count <= COUNT_W'(OCTETS) : out_count == COUNT_W'(OCTETS));
    if (f_within) assert (out_count != '0);
    if (COUNT_W'(f_lane) < out_count) assert (out_data[8*f_lane+:8] == f_out_octet);
    if (out_last) assert (out_side == f_side5);

    cover (out_count == '0);
    cover (f_within && out_last && out_count == COUNT_W'(1));
  end
end

// Invariants for the induction. `top` runs two clocks ahead of the queue.
logic f_fresh;
always_ff @(posedge clk) {f_fresh, f_top3} <= {rst, rst || f_fresh ? {F_W{1'b1}} : top2};

always_comb if (f_started) begin
  assert (f_waiting <= F_W'(OCTETS) && f_waiting == f_top3 + 1'b1);
  if (F_W'(f_lane) < f_waiting) assert (held[8*f_lane+:8] == f_octet);
  if (out_valid ? !out_last : f_within) assert (f_ending ? f_tail != '0 : f_waiting != '0);
end
