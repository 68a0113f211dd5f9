// The `crc16` block: the CCSDS CRC-16 of any octets, from the initial value in the argument.
//
//   pg_request -> pg_crc16_sum -> pg_fifo
//
// Latency: 9 clocks from the last beat. Throughput: a beat a clock, with no gap between packets.
`default_nettype none

module pg_crc16 #(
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
  localparam int LANES = 8;
  localparam int REQUEST_CLOCKS = 1;
  localparam int SUM_CLOCKS = 6;
  localparam int CRC_LEN = pg_pkg::CRC16_CRC_RESPONSE_LEN;

  if (DATA_W != 64) begin : g_bad
    pg_error_DATA_W_must_be_64 stop ();
  end

  logic room, valid, first, last, too_long;
  logic [63:0] data;
  logic [3:0] count;
  logic [7:0] op, flags;
  logic [15:0] preset, unused_offset;

  pg_request #(.DATA_W(DATA_W)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid, .first, .last, .data, .count, .offset(unused_offset), .too_long, .op, .flags, .argument(preset)
  );

  wire unknown = op != pg_pkg::OP_CRC || flags != '0;
  wire [3:0] unkept = 4'(LANES) - count;
  logic [15:0] crc;
  logic summed_too_long, summed_unknown;
  logic [SUM_CLOCKS:1] ends;  // bit n: a request ended n clocks ago

  pg_crc16_sum sum (.clk, .valid, .first, .preset, .data, .excess(unkept), .crc);
  pg_delay #(.WIDTH(2), .CLOCKS(SUM_CLOCKS)) beside_the_sum (
      .clk, .in({too_long, unknown}), .out({summed_too_long, summed_unknown})
  );

  always_ff @(posedge clk) begin
    ends <= {ends[SUM_CLOCKS-1:1], valid && last};
    if (rst) ends <= '0;
  end

  logic out_too_long, out_unknown;
  logic [15:0] out_crc;

  pg_fifo #(.WIDTH(8 * CRC_LEN + 2), .SLACK(REQUEST_CLOCKS + SUM_CLOCKS)) results (
      .clk, .rst, .push(ends[SUM_CLOCKS]), .in({summed_too_long, summed_unknown, crc}), .room,
      .valid(m_axis_tvalid), .ready(m_axis_tready), .out({out_too_long, out_unknown, out_crc})
  );

  // The CRC's high octet goes first, in lane 0.
  assign m_axis_tdata = DATA_W'({out_crc[7:0], out_crc[15:8]});
  assign m_axis_tkeep = LANES'({CRC_LEN{1'b1}});
  assign m_axis_tlast = 1'b1;

  always_comb begin
    if (out_too_long) m_axis_tuser = pg_pkg::STATUS_TOO_LONG;
    else if (out_unknown) m_axis_tuser = pg_pkg::STATUS_BAD_OPERATION;
    else m_axis_tuser = pg_pkg::STATUS_OK;
  end
endmodule

`default_nettype wire
