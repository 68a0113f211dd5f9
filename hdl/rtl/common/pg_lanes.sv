// Marks the lanes of a beat that lie before octet `limit` of its packet.
`default_nettype none

module pg_lanes #(
    parameter int DATA_W = 64
) (
    input  wire  [         7:0] offset,  // of this beat, stopping at the highest that fits
    input  wire  [         7:0] limit,
    output logic [DATA_W/8-1:0] lanes
);
  localparam int W = DATA_W / 8;
  localparam int LANE_W = $clog2(W);

  wire [7-LANE_W:0] beat = offset[7:LANE_W], limit_beat = limit[7:LANE_W];
  wire unused = ^offset[LANE_W-1:0];

  assign lanes = beat == limit_beat ? ~({W{1'b1}} << limit[LANE_W-1:0]) : {W{beat < limit_beat}};
endmodule

`default_nettype wire
