// The `sdnv-encode` block: a run of big-endian 64-bit values to a run of SDNVs.
//
// A value can grow to ten octets, so the SDNVs are packed on a bus of twice the
// width and narrowed on the way out.
//
// Latency: 10 clocks from the last beat. Throughput: a value a clock, or a beat
// out every clock when the SDNVs average more than eight octets.
`default_nettype none

module pg_sdnv_encode #(
    parameter int DATA_W = 64
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 s_axis_tvalid,
    output logic                s_axis_tready,
    input  wire  [  DATA_W-1:0] s_axis_tdata,
    input  wire  [DATA_W/8-1:0] s_axis_tkeep,
    input  wire                 s_axis_tlast,
    input  wire  [        31:0] s_axis_tuser,

    output logic                m_axis_tvalid,
    input  wire                 m_axis_tready,
    output logic [  DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic                m_axis_tlast,
    output logic [         7:0] m_axis_tuser
);
  if (DATA_W != 64) begin : g_bad
    pg_error_DATA_W_must_be_64 stop ();
  end

  logic room, valid, first, last, too_long;
  logic [63:0] data, value;
  logic [3:0] count;
  logic [7:0] op, flags;
  logic [15:0] offset, unused_argument;

  pg_request #(.DATA_W(64)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid, .first, .last, .data, .count, .offset, .too_long, .op, .flags, .argument(unused_argument)
  );

  for (genvar i = 0; i < 8; i++) begin : g_octet
    assign value[8*i+:8] = data[8*(7-i)+:8];
  end

  logic [79:0] octets;
  logic [ 3:0] skip;
  pg_sdnv_split split (.clk, .value, .octets, .skip);

  logic [2:1] valids, lasts;
  logic whole1, partial1, unknown1, too_long1, too_many1, wanted2;
  logic [7:0] status2;

  always_ff @(posedge clk) begin
    valids <= rst ? '0 : {valids[1], valid};
    lasts <= {lasts[1], last};
    whole1 <= count[3];
    partial1 <= count[2:0] != '0;
    unknown1 <= op != pg_pkg::OP_ENCODE || flags != '0;
    too_long1 <= too_long;
    if (valid) too_many1 <= !first && (too_many1 || offset == 16'(8 * pg_pkg::MAX_VALUES));

    wanted2 <= whole1 && !too_many1;
    if (too_long1) status2 <= pg_pkg::STATUS_TOO_LONG;
    else if (unknown1) status2 <= pg_pkg::STATUS_BAD_OPERATION;
    else if (partial1) status2 <= pg_pkg::STATUS_BAD_REQUEST;
    else status2 <= too_many1 ? pg_pkg::STATUS_TOO_LONG : pg_pkg::STATUS_OK;
  end

  logic packed_valid, packed_last, wide_valid, wide_ready, wide_last;
  logic [127:0] packed_data, wide_data;
  logic [4:0] packed_count;
  logic [15:0] wide_keep;
  logic [7:0] packed_status, wide_user;

  pg_packer #(.OCTETS(16), .SIDE_W(8)) packer (
      .clk, .rst, .in_valid(valids[2]), .in_last(lasts[2]), .in_data({48'd0, octets}), .in_from({1'b0, skip}),
      .in_to(wanted2 ? 5'd10 : {1'b0, skip}), .in_side(status2), .out_valid(packed_valid), .out_last(packed_last),
      .out_data(packed_data), .out_count(packed_count), .out_side(packed_status)
  );
  pg_response #(.DATA_W(128), .DEPTH(32), .SLACK(8)) response (
      .clk, .rst, .room, .valid(packed_valid), .last(packed_last), .data(packed_data), .count(packed_count),
      .status(packed_status), .m_axis_tvalid(wide_valid), .m_axis_tready(wide_ready), .m_axis_tdata(wide_data),
      .m_axis_tkeep(wide_keep), .m_axis_tlast(wide_last), .m_axis_tuser(wide_user)
  );
  pg_narrow #(.DATA_W(64)) narrow (
      .clk, .rst, .wide_valid, .wide_ready, .wide_data, .wide_keep, .wide_last, .wide_user,
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
