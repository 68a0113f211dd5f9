// Overwrites single octets near the start of a packet, joins its status to it and
// sends it. A packet starts once its patches are valid and ends once its status
// is; `done` then releases both.
//
// Latency: 4 clocks. Throughput: a beat a clock, with no gap between packets.
`default_nettype none

module pg_patch #(
    parameter  int DATA_W  = 64,
    parameter  int PATCHES = 1,
    localparam int COUNT_W = $clog2(DATA_W / 8) + 1
) (
    input  wire                  clk,
    input  wire                  rst,

    input  wire                  in_valid,
    output logic                 in_ready,
    input  wire                  in_last,
    input  wire  [   DATA_W-1:0] in_data,
    input  wire  [  COUNT_W-1:0] in_count,

    input  wire                  patch_valid,
    input  wire  [  PATCHES-1:0] patch_enable,
    input  wire  [8*PATCHES-1:0] patch_at,      // below 192
    input  wire  [8*PATCHES-1:0] patch_value,
    input  wire                  status_valid,
    input  wire  [          7:0] status,
    output logic                 done,

    output logic                 m_axis_tvalid,
    input  wire                  m_axis_tready,
    output logic [   DATA_W-1:0] m_axis_tdata,
    output logic [ DATA_W/8-1:0] m_axis_tkeep,
    output logic                 m_axis_tlast,
    output logic [          7:0] m_axis_tuser
);
  localparam int W = DATA_W / 8;
  localparam int LANE_W = COUNT_W - 1;
  localparam int PATCH_W = $clog2(PATCHES);
  localparam int HIT_W = W << PATCH_W;

  logic room;
  assign in_ready = room && patch_valid && (status_valid || !in_last);
  wire take = in_valid && in_ready;
  assign done = in_valid && in_last && room && patch_valid && status_valid;

  logic [7-LANE_W:0] beat;  // stops at its highest value
  logic [2:1] valid;
  logic [HIT_W-1:0] hit;  // for each lane, the patches that fall on it
  logic [8*PATCHES-1:0] value;
  logic [DATA_W-1:0] data1, data2;

  function automatic logic [HIT_W-1:0] hits(input logic [7-LANE_W:0] in_beat);
    hits = '0;
    for (int p = 0; p < PATCHES; p++) begin
      if (patch_enable[p] && patch_at[8*p+LANE_W+:8-LANE_W] == in_beat) begin
        hits |= HIT_W'(1) << p << (32'(patch_at[8*p+:LANE_W]) << PATCH_W);
      end
    end
  endfunction

  function automatic logic [7:0] chosen(input logic [PATCHES-1:0] one_hot);
    chosen = '0;
    for (int p = 0; p < PATCHES; p++) chosen |= one_hot[p] ? value[8*p+:8] : 8'h00;
  endfunction

  always_ff @(posedge clk) begin
    if (take) beat <= in_last ? '0 : beat + (8 - LANE_W)'(!(&beat));
    valid <= {valid[1], take};
    data1 <= in_data;
    value <= patch_value;
    hit   <= hits(beat);

    data2 <= data1;
    for (int i = 0; i < W; i++) if (hit[i<<PATCH_W+:PATCHES] != '0) data2[8*i+:8] <= chosen(hit[i<<PATCH_W+:PATCHES]);
    if (rst) begin
      beat  <= '0;
      valid <= '0;
    end
  end

  logic last2;
  logic [COUNT_W-1:0] count2;
  logic [7:0] status2;
  pg_delay #(.WIDTH(COUNT_W + 9), .CLOCKS(2)) side (.clk, .in({in_last, in_count, status}), .out({last2, count2, status2}));

  pg_response #(.DATA_W(DATA_W), .SLACK(2)) response (
      .clk, .rst, .room, .valid(valid[2]), .last(last2), .data(data2), .count(count2), .status(status2),
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );

`ifdef FORMAL
  `include "pg_patch.svh"
`endif
endmodule

`default_nettype wire
