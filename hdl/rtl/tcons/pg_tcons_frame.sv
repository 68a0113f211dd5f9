// The `tcons-frame` block: writes a PDU's header checks, and appends its CRC.
//
// It is cut-through.
//
// Latency: 18 clocks from the last beat, for a PDU of 8 octets.
// Throughput: a beat out every clock, with no gap between packets.
`default_nettype none

module pg_tcons_frame #(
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

  logic room, valid0, first0, last0, unused_forward;
  logic [63:0] data0, change0;
  logic [3:0] count0;
  logic [7:0] status0;

  pg_tcons_scan #(.FRAME(1'b1)) scan (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid(valid0), .first(first0), .last(last0), .forward(unused_forward), .data(data0), .change(change0),
      .count(count0), .status(status0)
  );

  logic [8:1] valids;
  logic first1, last1, last7, last8;
  logic [63:0] data1, data7;
  logic [79:0] data8;
  logic [3:0] count1, count7;
  logic [4:0] count8;
  logic [7:0] status1, status7, status8;
  logic [15:0] crc7;

  pg_crc16_sum sum (.clk, .valid(valids[1]), .first(first1), .preset(16'hffff), .data(data1), .excess(4'd8 - count1), .crc(crc7));
  pg_delay #(.WIDTH(77), .CLOCKS(6)) to_7 (.clk, .in({last1, count1, status1, data1}), .out({last7, count7, status7, data7}));

  always_ff @(posedge clk) begin
    valids <= rst ? '0 : {valids[7:1], valid0};
    {first1, last1, count1, status1, data1} <= {first0, last0, count0, status0, data0 ^ change0};
    {last8, status8} <= {last7, status7};
    count8 <= last7 ? 5'(count7) + 5'd2 : 5'd8;
    data8 <= {16'd0, data7} | {64'd0, crc7[7:0], crc7[15:8]} << {count7, 3'b000};
  end

  logic wide_valid, wide_ready, wide_last;
  logic [127:0] wide_data;
  logic [15:0] wide_keep;
  logic [7:0] wide_user;

  // Responses are longer than requests. A shallower queue would run dry while the pipeline refills.
  pg_response #(.DATA_W(128), .DEPTH(64), .SLACK(14)) response (
      .clk, .rst, .room, .valid(valids[8]), .last(last8), .data({48'd0, data8}), .count(count8), .status(status8),
      .m_axis_tvalid(wide_valid), .m_axis_tready(wide_ready), .m_axis_tdata(wide_data), .m_axis_tkeep(wide_keep),
      .m_axis_tlast(wide_last), .m_axis_tuser(wide_user)
  );
  pg_narrow #(.DATA_W(64)) narrow (
      .clk, .rst, .wide_valid, .wide_ready, .wide_data, .wide_keep, .wide_last, .wide_user,
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
