// An Internet checksum core with a planted bug, which docs/tutorial.md finds.
// It takes two octets a clock, and answers two clocks after a packet's end.
module csum (
    input wire aclk,
    input wire aresetn,

    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,
    input  wire        s_axis_tlast,
    input  wire [15:0] s_axis_tdata,
    input  wire [ 1:0] s_axis_tkeep,
    input  wire [31:0] s_axis_tuser,

    output reg         m_axis_tvalid,
    input  wire        m_axis_tready,
    output wire        m_axis_tlast,
    output reg  [15:0] m_axis_tdata,
    output wire [ 1:0] m_axis_tkeep,
    output wire [ 7:0] m_axis_tuser
);
  reg first, done;
  reg [26:0] total;  // enough for 1,500 octets

  wire [15:0] word = {s_axis_tdata[7:0] & {8{s_axis_tkeep[0]}}, s_axis_tdata[15:8] & {8{s_axis_tkeep[1]}}};
  wire [16:0] folded = total[15:0] + total[26:16];
  wire [15:0] sum = folded[15:0];

  assign s_axis_tready = !done && !m_axis_tvalid;
  assign m_axis_tlast = 1'b1;
  assign m_axis_tkeep = 2'b11;
  assign m_axis_tuser = 8'd0;

  always @(posedge aclk) begin
    done <= 1'b0;
    if (s_axis_tvalid && s_axis_tready) begin
      total <= (first ? s_axis_tuser[15:0] : total) + word;
      first <= s_axis_tlast;
      done  <= s_axis_tlast;
    end
    if (m_axis_tready) m_axis_tvalid <= 1'b0;
    if (done) begin
      m_axis_tvalid <= 1'b1;
      m_axis_tdata  <= ~{sum[7:0], sum[15:8]};
    end
    if (!aresetn) begin
      first <= 1'b1;
      done <= 1'b0;
      m_axis_tvalid <= 1'b0;
    end
  end
endmodule
