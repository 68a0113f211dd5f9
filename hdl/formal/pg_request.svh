// The properties of pg_request.
`include "start.svh"

localparam int F_TOO_LONG = pg_pkg::MAX_PACKET + 1;

// verilator lint_off UNDRIVEN
(* anyseq *) logic [COUNT_W-1:0] f_in_count;
// verilator lint_on UNDRIVEN

logic [W-1:0] f_in_keep;
logic [DATA_W-1:0] f_in_mask;
for (genvar i = 0; i < W; i++) begin : g_f_lane
  assign f_in_keep[i] = COUNT_W'(i) < f_in_count;
  assign f_in_mask[8*i+:8] = {8{f_in_keep[i]}};
end

logic [17:0] f_octets;  // of the packet so far, stopping at F_TOO_LONG
logic [17:0] f_offset;
logic [COUNT_W-1:0] f_count;
logic [DATA_W-1:0] f_data;
logic [31:0] f_user;
logic f_valid, f_last;

always_ff @(posedge clk) begin
  f_valid <= s_axis_tvalid && s_axis_tready;
  if (s_axis_tvalid && s_axis_tready) begin
    {f_offset, f_count, f_last, f_data} <= {f_octets, f_in_count, s_axis_tlast, s_axis_tdata & f_in_mask};
    if (f_octets == '0) f_user <= s_axis_tuser;
    if (s_axis_tlast) f_octets <= '0;
    else if (f_octets < 18'(F_TOO_LONG)) f_octets <= f_octets + 18'(f_in_count);
  end
  if (rst) {f_valid, f_octets} <= '0;
end

always_comb if (f_started) begin
  if (s_axis_tvalid) assume (s_axis_tkeep == f_in_keep);
  if (s_axis_tvalid) assume (s_axis_tlast ? 18'(f_in_count) <= 18'(W) : f_in_count == COUNT_W'(W));

  assert (s_axis_tready == room && valid == f_valid);
  if (valid) begin
    assert (first == (f_offset == '0) && last == f_last);
    assert (data == f_data && count == f_count);
    assert ({op, flags, argument} == f_user);
    assert (too_long == (f_offset + 18'(f_count) >= 18'(F_TOO_LONG)));
    if (!too_long) assert (18'(offset) == f_offset);

    cover (first && count == '0);
    cover (!first && last && op != '0);
  end

  // Invariants for the induction.
  assert (f_octets <= 18'(F_TOO_LONG) && (f_octets & 18'(W - 1)) == '0);
  assert (between == (f_octets == '0) && brim == (f_octets >= 18'(F_TOO_LONG - W)));
  if (f_octets < 18'(F_TOO_LONG)) assert (18'(position) == f_octets);
  if (!between) assert (too_long == (f_octets == 18'(F_TOO_LONG)) && {op, flags, argument} == f_user);
end

// A search from reset gets this far only when MAX_PACKET has been lowered.
if (F_TOO_LONG <= 8 * W) begin : g_f_short
  always_comb if (f_started) cover (valid && too_long && count == COUNT_W'(1));
end
