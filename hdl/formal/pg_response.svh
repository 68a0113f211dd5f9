// The properties of pg_response. It follows the entry that its queue watches, and
// inherits the queue's assumption about SLACK and its properties.
`include "start.svh"

// Yosys has no hierarchical names, but joins these wires to their namesakes as it flattens.
`ifdef YOSYS
(* hierconn *) wire \queue.push , \queue.room , \queue.valid , \queue.ready ;
(* hierconn *) wire \queue.f_watch , \queue.f_watching , \queue.f_due ;
(* hierconn *) wire [DATA_W+W+8:0] \queue.f_word ;
(* hierconn *) wire [$clog2(DEPTH)+1:0] \queue.f_credit ;
`endif

logic [DATA_W-1:0] f_data;
logic [COUNT_W-1:0] f_count;
logic [7:0] f_status;
logic f_last;
always_ff @(posedge clk) if (queue.f_watch) {f_data, f_count, f_status, f_last} <= {data, count, status, last};

wire [7:0] f_user = f_last ? f_status : pg_pkg::STATUS_OK;
logic [W-1:0] f_keep;
for (genvar i = 0; i < W; i++) begin : g_f_lane
  assign f_keep[i] = COUNT_W'(i) < f_count;
end

always_comb if (f_started) begin
  if (valid) assume (room || queue.f_credit != '0);
  if (valid) assume (last ? count <= COUNT_W'(W) : count == COUNT_W'(W));

  assert ({queue.push, queue.room, queue.valid, queue.ready} == {valid, room, m_axis_tvalid, m_axis_tready});
  if (queue.f_due) begin
    assert (m_axis_tdata == f_data && m_axis_tkeep == f_keep);
    assert (m_axis_tlast == f_last && m_axis_tuser == f_user);
    assert (m_axis_tlast || &m_axis_tkeep);

    cover (!m_axis_tlast);
    cover (m_axis_tkeep == '0 && m_axis_tuser != '0);
  end

  // An invariant for the induction.
  if (queue.f_watching) assert (queue.f_word == {f_user, f_last, f_keep, f_data} && (f_last || &f_keep));
end
