// Perigee's checksum block with the fault that +fault=NAME plants.
module faulty #(
    parameter int DATA_W = 64
) (
    input logic clk, rst,
    input logic s_axis_tvalid, s_axis_tlast,
    input logic [DATA_W-1:0] s_axis_tdata,
    input logic [DATA_W/8-1:0] s_axis_tkeep,
    input logic [31:0] s_axis_tuser,
    output logic s_axis_tready,
    output logic m_axis_tvalid, m_axis_tlast,
    output logic [DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic [7:0] m_axis_tuser,
    input logic m_axis_tready
);
  logic [8*16-1:0] fault = 0;
  initial if (!$value$plusargs("fault=%s", fault)) fault = "none";

  logic started = 0, stalled = 0, paused = 0, in_packet = 0;
  int quiet = 0;
  wire ready, valid, last;
  wire [DATA_W-1:0] data;
  wire [DATA_W/8-1:0] keep;
  wire [7:0] user;

  always @(posedge clk) begin
    started <= 1;
    stalled <= !rst && m_axis_tvalid && !m_axis_tready;
    quiet <= s_axis_tvalid ? 0 : quiet + 1;
    if (s_axis_tvalid && s_axis_tready) in_packet <= !s_axis_tlast;
    if (in_packet && !s_axis_tvalid && !rst) paused <= 1;
    if (fault == "finish" && valid && !rst) $finish;
  end

  pg_checksum #(.DATA_W(DATA_W)) core (
      .clk, .rst(rst && !(fault == "deaf-to-reset" && started)),
      .s_axis_tvalid, .s_axis_tlast, .s_axis_tdata, .s_axis_tuser, .s_axis_tready(ready),
      .s_axis_tkeep(fault == "unkept-lanes" ? {DATA_W / 8{1'b1}} : s_axis_tkeep),
      .m_axis_tvalid(valid), .m_axis_tlast(last), .m_axis_tdata(data), .m_axis_tkeep(keep), .m_axis_tuser(user),
      .m_axis_tready(m_axis_tready && fault != "endless")
  );

  always @* begin
    {s_axis_tready, m_axis_tvalid, m_axis_tlast, m_axis_tdata, m_axis_tkeep, m_axis_tuser} = {ready, valid, last, data, keep, user};
    case (fault)
      "data": m_axis_tdata[8] = !data[8];
      "status": m_axis_tuser = 128;
      "short": m_axis_tkeep = 1;
      "long": m_axis_tkeep = 7;
      "keep": m_axis_tkeep = 6;
      "x-data": m_axis_tdata[3] = 1'bx;
      "x-status": m_axis_tuser[0] = 1'bz;
      "x-ready": s_axis_tready = 1'bx;
      "x-unkept": m_axis_tdata[16] = 1'bx;
      "idle-beat": m_axis_tdata[0] = data[0] ^ (paused && !stalled);
      "unstable": m_axis_tdata[0] = data[0] ^ stalled;
      "dropped": m_axis_tvalid = valid && !stalled;
      "silent": m_axis_tvalid = 0;
      "waits": m_axis_tvalid = valid && m_axis_tready;
      "late": m_axis_tvalid = valid || quiet == 1000;
      "endless": {m_axis_tlast, m_axis_tkeep, m_axis_tdata} = {1'b0, {DATA_W / 8{1'b1}}, {DATA_W{1'b0}}};
      default: ;
    endcase
  end
endmodule
