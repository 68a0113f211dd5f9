// pg_checksum with other port names and an active-low reset.
module renamed_checksum (
    input  wire        aclk, aresetn, in_tvalid, in_tlast, out_tready,
    output wire        in_tready, out_tvalid, out_tlast,
    input  wire [63:0] in_tdata,
    input  wire [ 7:0] in_tkeep,
    input  wire [31:0] in_tuser,
    output wire [63:0] out_tdata,
    output wire [ 7:0] out_tkeep, out_tuser
);
  pg_checksum core (
      .clk(aclk), .rst(!aresetn), .s_axis_tvalid(in_tvalid), .s_axis_tready(in_tready), .s_axis_tdata(in_tdata),
      .s_axis_tkeep(in_tkeep), .s_axis_tlast(in_tlast), .s_axis_tuser(in_tuser), .m_axis_tvalid(out_tvalid),
      .m_axis_tready(out_tready), .m_axis_tdata(out_tdata), .m_axis_tkeep(out_tkeep), .m_axis_tlast(out_tlast),
      .m_axis_tuser(out_tuser)
  );
endmodule
