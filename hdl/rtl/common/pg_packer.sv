// Joins pieces of beats into full beats. A piece is lanes `in_from` up to, but
// not including, `in_to`; it may be empty. `in_side` counts on a packet's last
// piece and comes out with its last beat.
//
// A full beat is kept until one more octet arrives, and the last beat leaves a
// clock after the last piece. So a piece never causes two beats in one clock, the
// packer never stalls, and only an empty packet has an empty beat.
//
// Latency: 4 clocks, and 5 for the last beat. Throughput: a piece a clock.
`default_nettype none

module pg_packer #(
    parameter  int OCTETS  = 8,
    parameter  int SIDE_W  = 1,
    localparam int COUNT_W = $clog2(OCTETS) + 1
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 in_valid,
    input  wire                 in_last,
    input  wire  [8*OCTETS-1:0] in_data,
    input  wire  [ COUNT_W-1:0] in_from,
    input  wire  [ COUNT_W-1:0] in_to,
    input  wire  [  SIDE_W-1:0] in_side,

    output logic                out_valid,
    output logic                out_last,
    output logic [8*OCTETS-1:0] out_data,
    output logic [ COUNT_W-1:0] out_count,
    output logic [  SIDE_W-1:0] out_side
);
  localparam int LANE_W = COUNT_W - 1;

  logic [3:1] valid, last;
  logic [8*OCTETS-1:0] data1, data2, data3, held;
  logic [COUNT_W-1:0] count1, count3, count4;
  logic [LANE_W-1:0] from1, turn2;
  logic [COUNT_W:0] top, top2, end2;  // the highest lane held, before and after a piece; -1 is none
  logic [OCTETS-1:0] old3;
  logic spill3, flush;

  wire [COUNT_W:0] grown = top + {1'b0, count1};

  function automatic logic [8*OCTETS-1:0] turn_up(input logic [8*OCTETS-1:0] word, input logic [LANE_W-1:0] lanes);
    turn_up = word;
    for (int i = 0; i < LANE_W; i++) if (lanes[i]) turn_up = turn_up << (8 << i) | turn_up >> 8 * OCTETS - (8 << i);
  endfunction

  logic [8*OCTETS-1:0] merged;
  for (genvar i = 0; i < OCTETS; i++) begin : g_lane
    assign merged[8*i+:8] = old3[i] ? held[8*i+:8] : data3[8*i+:8];
  end

  always_ff @(posedge clk) begin
    valid  <= {valid[2:1], in_valid};
    last   <= {last[2:1], in_last};
    data1  <= in_data;
    from1  <= in_from[LANE_W-1:0];
    count1 <= in_to - in_from;

    if (valid[1]) top <= last[1] ? '1 : {{2{grown[COUNT_W]}}, grown[LANE_W-1:0]};
    top2  <= top;
    end2  <= grown;
    turn2 <= top[LANE_W-1:0] - from1 + 1'b1;
    data2 <= data1;

    data3  <= turn_up(data2, turn2);
    old3   <= top2[COUNT_W] ? '0 : ~({OCTETS{1'b1}} << 1 << top2[LANE_W-1:0]);
    spill3 <= end2[COUNT_W:LANE_W] == 2'b01;
    count3 <= end2[COUNT_W] ? '0 : {1'b0, end2[LANE_W-1:0]} + 1'b1;

    if (valid[3]) held <= spill3 ? data3 : merged;
    flush     <= valid[3] && last[3];
    count4    <= count3;
    out_valid <= flush || valid[3] && spill3;
    out_last  <= flush;
    out_data  <= flush ? held : merged;
    out_count <= flush ? count4 : COUNT_W'(OCTETS);

    if (rst) begin
      valid <= '0;
      top <= '1;
      flush <= 1'b0;
      out_valid <= 1'b0;
    end
  end

  pg_delay #(.WIDTH(SIDE_W), .CLOCKS(5)) side (.clk, .in(in_side), .out(out_side));

`ifdef PG_ASSERT
  always_ff @(posedge clk) if (!rst && in_valid) assert (in_from <= in_to && in_to <= COUNT_W'(OCTETS));
`endif

`ifdef FORMAL
  `include "pg_packer.svh"
`endif
endmodule

`default_nettype wire
