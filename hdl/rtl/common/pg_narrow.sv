// Halves the width of a response stream, low half first.
//
// Latency: none. Throughput: a narrow beat a clock.
`default_nettype none

module pg_narrow #(
    parameter int DATA_W = 64  // of the narrow side
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 wide_valid,
    output logic                wide_ready,
    input  wire  [2*DATA_W-1:0] wide_data,
    input  wire  [DATA_W/4-1:0] wide_keep,
    input  wire                 wide_last,
    input  wire  [         7:0] wide_user,

    output logic                m_axis_tvalid,
    input  wire                 m_axis_tready,
    output logic [  DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic                m_axis_tlast,
    output logic [         7:0] m_axis_tuser
);
  localparam int W = DATA_W / 8;

  logic high;
  wire  spent = high || !wide_keep[W];

  assign wide_ready = m_axis_tready && spent;
  assign m_axis_tvalid = wide_valid;
  assign m_axis_tdata = high ? wide_data[DATA_W+:DATA_W] : wide_data[0+:DATA_W];
  assign m_axis_tkeep = high ? wide_keep[W+:W] : wide_keep[0+:W];
  assign m_axis_tlast = wide_last && spent;
  assign m_axis_tuser = wide_user;

  always_ff @(posedge clk) begin
    if (wide_valid && m_axis_tready) high <= !spent;
    if (rst) high <= 1'b0;
  end

`ifdef FORMAL
  `include "pg_narrow.svh"
`endif
endmodule

`default_nettype wire
