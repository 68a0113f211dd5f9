// The properties of pg_narrow.
`include "start.svh"

wire [2*DATA_W+2*W+8:0] f_wide = {wide_user, wide_last, wide_keep, wide_data};
wire [DATA_W+W+8:0] f_narrow = {m_axis_tuser, m_axis_tlast, m_axis_tkeep, m_axis_tdata};

logic [2*DATA_W+2*W+8:0] f_wide_before;
logic [DATA_W+W+8:0] f_narrow_before;
logic f_wide_stalled, f_narrow_stalled;
logic f_begun;  // part of the wide beat has been taken

always_ff @(posedge clk) begin
  {f_wide_before, f_narrow_before} <= {f_wide, f_narrow};
  f_wide_stalled   <= !rst && wide_valid && !wide_ready;
  f_narrow_stalled <= !rst && m_axis_tvalid && !m_axis_tready;
  if (m_axis_tvalid && m_axis_tready) f_begun <= 1'b1;
  if (rst || wide_valid && wide_ready) f_begun <= 1'b0;
end

wire [2*W-1:0] f_owed = f_begun ? wide_keep >> W : wide_keep;
wire f_all = f_owed == {W'(0), m_axis_tkeep};

always_comb if (f_started) begin
  if (f_wide_stalled) assume (wide_valid && f_wide == f_wide_before);
  if (wide_valid) assume (wide_last ? (wide_keep & (wide_keep + 1'b1)) == '0 : &wide_keep);

  assert (m_axis_tvalid == wide_valid);
  if (f_narrow_stalled) assert (m_axis_tvalid && f_narrow == f_narrow_before);
  if (m_axis_tvalid) begin
    assert (m_axis_tlast ? (m_axis_tkeep & (m_axis_tkeep + 1'b1)) == '0 : &m_axis_tkeep);
    assert (m_axis_tkeep != '0 || wide_keep == '0);
    assert (m_axis_tkeep == f_owed[W-1:0] && m_axis_tdata == DATA_W'(f_begun ? wide_data >> DATA_W : wide_data));
    assert (wide_ready == (m_axis_tready && f_all));
    assert (m_axis_tlast == (wide_last && f_all) && m_axis_tuser == wide_user);

    cover (f_begun && f_narrow_stalled && m_axis_tlast);
    cover (m_axis_tkeep == '0);
  end

  // Invariants for the induction.
  assert (high == f_begun);
  if (f_begun) assert (f_wide_stalled && f_wide_before[2*DATA_W+W]);
end
