// Writes a response from pieces: a value as an SDNV, or its octets `from` up to `to`,
// counted from the top. `status` counts with `last`.
//
// A value can grow to ten octets, so the pieces are packed on a bus of twice the width
// and narrowed on the way out. After `room` falls the producer may give SLACK pieces.
// `size` is that of a value's SDNV, 3 clocks after it, whether or not it was `valid`.
//
// With LIMITED, pg_limit cuts the response off at MAX_PACKET octets. A producer that
// stays within that saves a clock, and a wide beat of registers, by clearing it.
//
// Latency: 10 clocks from the last piece, with LIMITED and a DEPTH of up to 32.
// Throughput: a piece a clock, unless the bus is the limit.
`default_nettype none

module pg_sdnv_writer #(
    parameter  int DEPTH   = 32,
    parameter  int SLACK   = 0,
    parameter  bit LIMITED = 1'b1,
    localparam int DATA_W  = 64
) (
    input  wire                 clk,
    input  wire                 rst,

    output logic                room,
    input  wire                 valid,
    input  wire                 last,
    input  wire                 number,
    input  wire  [        63:0] value,
    input  wire  [         3:0] from,
    input  wire  [         3:0] to,
    input  wire  [         7:0] status,
    output logic [         3:0] size,

    output logic                m_axis_tvalid,
    input  wire                 m_axis_tready,
    output logic [  DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic                m_axis_tlast,
    output logic [         7:0] m_axis_tuser
);
  localparam int SPLIT_CLOCKS = 2;
  localparam int PACKER_CLOCKS = 5;  // for a last beat
  localparam int LIMIT_CLOCKS = LIMITED ? 1 : 0;
  localparam int QUEUE_SLACK = SLACK + SPLIT_CLOCKS + PACKER_CLOCKS + LIMIT_CLOCKS;

  logic [2:1] valids;
  logic last2, number2;
  logic [79:0] octets2;
  logic [63:0] value2, plain2;
  logic [3:0] skip2, from2, to2;
  logic [7:0] status2;

  pg_sdnv_split split (.clk, .value, .octets(octets2), .skip(skip2));
  pg_delay #(.WIDTH(82), .CLOCKS(SPLIT_CLOCKS)) to_2 (
      .clk, .in({last, number, value, from, to, status}), .out({last2, number2, value2, from2, to2, status2})
  );
  for (genvar i = 0; i < 8; i++) begin : g_octet
    assign plain2[8*i+:8] = value2[8*(7-i)+:8];
  end

  always_ff @(posedge clk) begin
    valids <= rst ? '0 : {valids[1], valid};
    size   <= 4'd10 - skip2;
  end

  logic packed_valid, packed_last, out_valid, out_last, wide_valid, wide_ready, wide_last;
  logic [127:0] packed_data, out_data, wide_data;
  logic [4:0] packed_count, out_count;
  logic [15:0] wide_keep;
  logic [7:0] packed_status, out_status, wide_user;

  pg_packer #(.OCTETS(16), .SIDE_W(8)) packer (
      .clk, .rst, .in_valid(valids[2]), .in_last(last2), .in_data({48'd0, octets2[79:64], number2 ? octets2[63:0] : plain2}),
      .in_from({1'b0, number2 ? skip2 : from2}), .in_to({1'b0, number2 ? 4'd10 : to2}), .in_side(status2),
      .out_valid(packed_valid), .out_last(packed_last), .out_data(packed_data), .out_count(packed_count), .out_side(packed_status)
  );

  if (LIMITED) begin : g_limited
    pg_limit #(.OCTETS(16)) limit (
        .clk, .rst, .in_valid(packed_valid), .in_last(packed_last), .in_data(packed_data), .in_count(packed_count),
        .in_status(packed_status), .out_valid, .out_last, .out_data, .out_count, .out_status
    );
  end else begin : g_unlimited
    assign out_valid = packed_valid;
    assign out_last = packed_last;
    assign out_data = packed_data;
    assign out_count = packed_count;
    assign out_status = packed_status;
  end

  pg_response #(.DATA_W(128), .DEPTH(DEPTH), .SLACK(QUEUE_SLACK)) response (
      .clk, .rst, .room, .valid(out_valid), .last(out_last), .data(out_data), .count(out_count), .status(out_status),
      .m_axis_tvalid(wide_valid), .m_axis_tready(wide_ready), .m_axis_tdata(wide_data), .m_axis_tkeep(wide_keep),
      .m_axis_tlast(wide_last), .m_axis_tuser(wide_user)
  );
  pg_narrow #(.DATA_W(64)) narrow (
      .clk, .rst, .wide_valid, .wide_ready, .wide_data, .wide_keep, .wide_last, .wide_user,
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
