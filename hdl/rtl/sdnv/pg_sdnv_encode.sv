// The `sdnv-encode` block: a run of big-endian 64-bit values to a run of SDNVs.
// Each beat is one value, and so one piece for pg_sdnv_writer.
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

  localparam int REQUEST_CLOCKS = 1;  // the latency of pg_request

  logic room, valid, last, too_long, unused_first;
  logic [63:0] data, value;
  logic [3:0] count, unused_size;
  logic [7:0] op, flags;
  logic [15:0] offset, unused_argument;

  pg_request #(.DATA_W(64)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid, .first(unused_first), .last, .data, .count, .offset, .too_long, .op, .flags,
      .argument(unused_argument)
  );

  for (genvar i = 0; i < 8; i++) begin : g_octet
    assign value[8*i+:8] = data[8*(7-i)+:8];
  end

  wire whole_value = count[3];
  wire partial_value = count[2:0] != '0;
  wire bad_operation = op != pg_pkg::OP_ENCODE || flags != '0;
  wire too_many = offset >= 16'(8 * pg_pkg::MAX_VALUES);  // `offset` wraps only once `too_long` is high

  // MAX_VALUES of the longest SDNVs fit in a packet. Any later beat gives an empty piece,
  // so the writer needs no limit of its own.
  wire encoded = whole_value && !too_many && !too_long;

  logic [7:0] status;
  always_comb begin
    if (too_long) status = pg_pkg::STATUS_TOO_LONG;
    else if (bad_operation) status = pg_pkg::STATUS_BAD_OPERATION;
    else if (partial_value) status = pg_pkg::STATUS_BAD_REQUEST;
    else if (too_many) status = pg_pkg::STATUS_TOO_LONG;
    else status = pg_pkg::STATUS_OK;
  end

  pg_sdnv_writer #(.DEPTH(32), .SLACK(REQUEST_CLOCKS), .LIMITED(1'b0)) writer (
      .clk, .rst, .room, .valid, .last, .number(encoded), .value, .from(4'd0), .to(4'd0), .status, .size(unused_size),
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
