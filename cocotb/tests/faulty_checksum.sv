// A plain checksum core with planted faults. +fault=N, or a write to `fault`, chooses one;
// fault_bench.py names them. Without one it is right, and has an X wherever the contract allows.
module faulty_checksum (
    input  wire         clk,
    input  wire         rst,
    input  wire         s_axis_tvalid,
    output wire         s_axis_tready,
    input  wire  [63:0] s_axis_tdata,
    input  wire  [ 7:0] s_axis_tkeep,
    input  wire         s_axis_tlast,
    input  wire  [31:0] s_axis_tuser,
    output wire         m_axis_tvalid,
    input  wire         m_axis_tready,
    output wire  [63:0] m_axis_tdata,
    output wire  [ 7:0] m_axis_tkeep,
    output wire         m_axis_tlast,
    output wire  [ 7:0] m_axis_tuser
);
  localparam int CARRY = 1, UNKEPT_LANES = 2, LATE_TUSER = 3, IDLE_TLAST = 4, EMPTY_LOST = 5, RESET_IGNORED = 6,
      STATUS = 7, DROPS = 8, CHANGES = 9, KEEP = 10, EXTRA = 11, WAITS = 12, X_DATA = 13, X_STATUS = 14, X_VALID = 15,
      X_READY = 16, STALL_IGNORED = 17;

  int fault;
  initial if (!$value$plusargs("fault=%d", fault)) fault = 0;

  logic first = 1, valid;
  logic [15:0] sum, result;
  int quiet;

  function automatic logic [15:0] add(input logic [15:0] start);
    logic [19:0] total;
    total = 20'(start);
    for (int i = 0; i < 8; i++)
      if (s_axis_tkeep[i] || fault == UNKEPT_LANES) total = total + (20'(s_axis_tdata[8*i+:8]) << (i % 2 == 0 ? 8 : 0));
    if (fault != CARRY) repeat (2) total = 20'(total[15:0]) + 20'(total[19:16]);
    return total[15:0];
  endfunction

  always @(posedge clk) begin
    quiet <= s_axis_tvalid ? 0 : quiet + 1;
    if (m_axis_tready || fault == DROPS) valid <= 0;
    else if (fault == CHANGES) result <= result + 16'd1;
    if (fault == EXTRA && quiet == 1000) valid <= 1;
    if (fault == IDLE_TLAST && !s_axis_tvalid && s_axis_tlast) first <= 1;
    if (s_axis_tvalid && s_axis_tready) begin
      first <= s_axis_tlast;
      sum <= add(first || fault == LATE_TUSER && sum == 0 ? s_axis_tuser[15:0] : sum);
      if (s_axis_tlast && !(fault == EMPTY_LOST && s_axis_tkeep == 0)) begin
        valid  <= 1;
        result <= ~add(first ? s_axis_tuser[15:0] : sum);
      end
    end
    if (rst) begin
      valid <= 0;
      quiet <= 0;
      if (fault != RESET_IGNORED) first <= 1;
    end
  end

  assign s_axis_tready = fault == X_READY ? 1'bx : !valid || m_axis_tready || fault == STALL_IGNORED;
  assign m_axis_tvalid = fault == X_VALID && !valid ? 1'bx : valid && (fault != WAITS || m_axis_tready);
  assign m_axis_tdata = {48'bx, result[7:1], fault == X_DATA ? 1'bx : result[0], result[15:8]};
  assign m_axis_tkeep = !valid ? 8'bx : fault == KEEP ? 8'b101 : 8'b11;
  assign m_axis_tlast = valid ? 1'b1 : 1'bx;
  assign m_axis_tuser = !valid || fault == X_STATUS ? 8'bx : fault == STATUS ? 8'd130 : 8'd0;
endmodule
