// The first stage of every block. It takes a beat whenever `room` is high, zeroes
// the unkept lanes, and repeats the first beat's tuser with every beat.
//
// Latency: 1 clock. Throughput: a beat a clock.
`default_nettype none

module pg_request #(
    parameter  int DATA_W  = 64,
    localparam int COUNT_W = $clog2(DATA_W / 8) + 1
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 s_axis_tvalid,
    output logic                s_axis_tready,
    input  wire  [  DATA_W-1:0] s_axis_tdata,
    input  wire  [DATA_W/8-1:0] s_axis_tkeep,
    input  wire                 s_axis_tlast,
    input  wire  [        31:0] s_axis_tuser,

    input  wire                 room,
    output logic                valid,
    output logic                first,
    output logic                last,
    output logic [  DATA_W-1:0] data,
    output logic [ COUNT_W-1:0] count,     // octets in this beat
    output logic [        15:0] offset,    // octets before it
    output logic                too_long,  // the packet has passed MAX_PACKET
    output logic [         7:0] op,
    output logic [         7:0] flags,
    output logic [        15:0] argument
);
  localparam int W = DATA_W / 8;

  assign s_axis_tready = room;
  wire take = s_axis_tvalid && room;

  wire [W-1:0] highest = s_axis_tkeep & ~(s_axis_tkeep >> 1);
  function automatic logic [COUNT_W-1:0] lanes(input logic [W-1:0] one_hot);
    lanes = '0;
    for (int i = 0; i < W; i++) lanes |= one_hot[i] ? COUNT_W'(i + 1) : '0;
  endfunction

  logic        between;  // no packet is under way
  logic [15:0] position;
  logic        brim;     // a full beat would now pass MAX_PACKET, or one already has

  always_ff @(posedge clk) begin
    valid <= take;
    first <= between;
    last  <= s_axis_tlast;
    count <= lanes(highest);
    for (int i = 0; i < W; i++) data[8*i+:8] <= s_axis_tkeep[i] ? s_axis_tdata[8*i+:8] : 8'h00;
    if (between) {op, flags, argument} <= s_axis_tuser;
    offset <= position;
    if (take) begin
      too_long <= brim && (s_axis_tkeep[W-1] || too_long);
      between  <= s_axis_tlast;
      position <= s_axis_tlast ? '0 : position + 16'(W);
      brim     <= !s_axis_tlast && (brim || position == 16'(pg_pkg::MAX_PACKET + 1 - 2 * W));
    end
    if (rst) begin
      valid <= 1'b0;
      between <= 1'b1;
      position <= '0;
      brim <= 1'b0;
    end
  end

`ifdef FORMAL
  `include "pg_request.svh"
`endif
endmodule

`default_nettype wire
