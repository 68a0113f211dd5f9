// The `checksum` block: the Internet checksum (RFC 1071) of any octets and an
// initial sum.
//
// Latency: 10 clocks from the last beat at 64 bits. Throughput: a beat a clock,
// with no gap between packets. At 8 bits a response takes two clocks.
`default_nettype none

module pg_checksum #(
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
  localparam int W = DATA_W / 8;
  localparam int OCTETS = W > 1 ? W : 2;

  if (DATA_W < 8 || DATA_W > 512 || DATA_W != 2 ** $clog2(DATA_W)) begin : g_bad
    pg_error_DATA_W_must_be_a_power_of_two_from_8_to_512 stop ();
  end

  logic room, valid, last, too_long, unused_first;
  logic [DATA_W-1:0] data;
  logic [$clog2(W):0] unused_count;
  logic [15:0] offset, initial_sum;
  logic [7:0] unused_op, unused_flags;

  pg_request #(.DATA_W(DATA_W)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid, .first(unused_first), .last, .data, .count(unused_count), .offset, .too_long,
      .op(unused_op), .flags(unused_flags), .argument(initial_sum)
  );

  // An 8-bit bus takes turns at the two halves of a word.
  wire [OCTETS-1:0] lanes = W > 1 ? {OCTETS{1'b1}} : OCTETS'({offset[0], !offset[0]});
  wire unused = ^offset[15:1];
  logic summed, refused;
  logic [15:0] sum;

  pg_sum #(.OCTETS(OCTETS)) adder (
      .clk, .rst, .in_valid(valid), .in_last(last), .in_data({OCTETS / W{data}}), .in_lanes(lanes),
      .in_extra({16'h0000, initial_sum}), .in_side(too_long), .out_valid(summed), .out_sum(sum), .out_side(refused)
  );

  logic out_valid, out_ready, out_refused;
  logic [15:0] octets;
  wire  [ 7:0] status = out_refused ? pg_pkg::STATUS_TOO_LONG : pg_pkg::STATUS_OK;

  pg_fifo #(.WIDTH(17), .DEPTH(W > 16 ? 32 : 16), .SLACK(5 + $clog2(OCTETS / 2 + 2))) results (
      .clk, .rst, .push(summed), .in({refused, ~sum[7:0], ~sum[15:8]}), .room,
      .valid(out_valid), .ready(out_ready), .out({out_refused, octets})
  );

  if (W == 1) begin : g_two_beats
    pg_narrow #(.DATA_W(8)) narrow (
        .clk, .rst, .wide_valid(out_valid), .wide_ready(out_ready), .wide_data(octets), .wide_keep(2'b11),
        .wide_last(1'b1), .wide_user(status),
        .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
    );
  end else begin : g_one_beat
    assign m_axis_tvalid = out_valid;
    assign out_ready = m_axis_tready;
    assign m_axis_tdata = DATA_W'(octets);
    assign m_axis_tkeep = W'(2'b11);
    assign m_axis_tlast = 1'b1;
    assign m_axis_tuser = status;
  end
endmodule

`default_nettype wire
