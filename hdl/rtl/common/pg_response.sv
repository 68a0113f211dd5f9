// The last stage of a block: it queues beats from a pipeline that cannot stall,
// and offers them as a stream. `room` and SLACK are those of pg_fifo.
`default_nettype none

module pg_response #(
    parameter  int DATA_W  = 64,
    parameter  int DEPTH   = 16,
    parameter  int SLACK   = 0,
    localparam int COUNT_W = $clog2(DATA_W / 8) + 1
) (
    input  wire                 clk,
    input  wire                 rst,

    output logic                room,
    input  wire                 valid,
    input  wire                 last,
    input  wire  [  DATA_W-1:0] data,
    input  wire  [ COUNT_W-1:0] count,
    input  wire  [         7:0] status,

    output logic                m_axis_tvalid,
    input  wire                 m_axis_tready,
    output logic [  DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic                m_axis_tlast,
    output logic [         7:0] m_axis_tuser
);
  localparam int W = DATA_W / 8;

  wire [W-1:0] keep = ~({W{1'b1}} << count);
  wire [  7:0] user = last ? status : pg_pkg::STATUS_OK;

  pg_fifo #(.WIDTH(DATA_W + W + 9), .DEPTH(DEPTH), .SLACK(SLACK)) queue (
      .clk, .rst, .push(valid), .in({user, last, keep, data}), .room,
      .valid(m_axis_tvalid), .ready(m_axis_tready), .out({m_axis_tuser, m_axis_tlast, m_axis_tkeep, m_axis_tdata})
  );

`ifdef FORMAL
  `include "pg_response.svh"
`endif
endmodule

`default_nettype wire
