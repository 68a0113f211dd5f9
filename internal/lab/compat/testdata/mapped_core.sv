// The tutorial's core, with an input that core-map.yaml has to tie high.
module mapped_core (
    input wire aclk,
    input wire aresetn,
    input wire enable,

    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,
    input  wire        s_axis_tlast,
    input  wire [15:0] s_axis_tdata,
    input  wire [ 1:0] s_axis_tkeep,
    input  wire [31:0] s_axis_tuser,

    output wire        m_axis_tvalid,
    input  wire        m_axis_tready,
    output wire        m_axis_tlast,
    output wire [15:0] m_axis_tdata,
    output wire [ 1:0] m_axis_tkeep,
    output wire [ 7:0] m_axis_tuser
);
  csum core (.aresetn(aresetn && enable), .*);
endmodule
