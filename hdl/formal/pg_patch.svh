// The properties of pg_patch: what it hands to its pg_response. That module's
// assumptions become claims here, and its properties carry the beats to the output.
`include "start.svh"

// Yosys has no hierarchical names, but joins these wires to their namesakes as it flattens.
`ifdef YOSYS
(* hierconn *) wire \response.valid , \response.last , \response.room ;
(* hierconn *) wire [DATA_W-1:0] \response.data , \response.m_axis_tdata ;
(* hierconn *) wire [COUNT_W-1:0] \response.count ;
(* hierconn *) wire [7:0] \response.status , \response.m_axis_tuser ;
(* hierconn *) wire \response.m_axis_tvalid , \response.m_axis_tready , \response.m_axis_tlast ;
(* hierconn *) wire [W-1:0] \response.m_axis_tkeep ;
`endif

// The solver may watch any lane, so what holds for that one holds for all.
// verilator lint_off UNDRIVEN
(* anyconst *) logic [LANE_W-1:0] f_lane;
// verilator lint_on UNDRIVEN

logic [8-LANE_W:0] f_beat;  // stops at octet 256, which no patch can name
wire f_take = in_valid && in_ready;

logic [7:0] f_octet;
logic f_patched, f_distinct, f_near;
always_comb begin
  {f_octet, f_patched, f_distinct, f_near} = {in_data[8*f_lane+:8], 3'b011};
  for (int p = 0; p < PATCHES; p++) begin
    if (patch_enable[p] && patch_at[8*p+:8] >= 8'd192) f_near = 1'b0;
    if (patch_enable[p] && {1'b0, patch_at[8*p+:8]} == {f_beat, f_lane}) begin
      f_distinct = f_distinct && !f_patched;
      {f_octet, f_patched} = {patch_value[8*p+:8], 1'b1};
    end
  end
end

logic [COUNT_W+16:0] f_beat1, f_beat2;
logic [2:1] f_valid;
always_ff @(posedge clk) begin
  if (f_take) f_beat <= in_last ? '0 : f_beat + (9 - LANE_W)'(!f_beat[8-LANE_W]);
  f_valid <= {f_valid[1], f_take};
  {f_beat1, f_beat2} <= {in_last, in_count, status, f_octet, f_beat1};
  if (rst) {f_beat, f_valid} <= '0;
end

always_comb if (f_started) begin
  if (in_valid) assume (in_last ? in_count <= COUNT_W'(W) : in_count == COUNT_W'(W));
  if (patch_valid) assume (f_near && f_distinct);

  if (in_valid) assert (in_ready == (response.room && patch_valid && (status_valid || !in_last)));
  assert (done == (f_take && in_last));
  assert (response.valid == f_valid[2]);
  if (f_valid[2]) assert ({response.last, response.count, response.status, response.data[8*f_lane+:8]} == f_beat2);
  assert (m_axis_tvalid == response.m_axis_tvalid && m_axis_tready == response.m_axis_tready);
  assert (m_axis_tdata == response.m_axis_tdata && m_axis_tkeep == response.m_axis_tkeep);
  assert (m_axis_tlast == response.m_axis_tlast && m_axis_tuser == response.m_axis_tuser);

  cover (f_take && f_patched && f_beat != '0);
  cover (m_axis_tvalid && m_axis_tlast);

  // Invariants for the induction.
  assert (f_beat <= (9 - LANE_W)'(256 / W));
  assert (beat == (f_beat[8-LANE_W] ? '1 : f_beat[7-LANE_W:0]));
end
