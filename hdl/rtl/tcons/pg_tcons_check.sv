// The `tcons-check` block: tests a PDU's header checks and CRC, and can forward it.
//
// A forwarded PDU's CRC is not computed afresh. It changes by the CRC of the header's
// change alone, so damaged data stays damaged. The CRC may start in the beat before
// the last, so each beat waits in `held` until the next has come.
//
// It is cut-through.
//
// Latency: 16 clocks from the last beat.
// Throughput: a beat a clock, with no gap between packets.
`default_nettype none

module pg_tcons_check #(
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

  logic room, valid0, first0, last0, forward0;
  logic [63:0] data0, change0;
  logic [3:0] count0;
  logic [7:0] status0;

  pg_tcons_scan #(.FRAME(1'b0)) scan (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid(valid0), .first(first0), .last(last0), .forward(forward0), .data(data0), .change(change0),
      .count(count0), .status(status0)
  );

  logic [6:1] valids;
  logic first6, last6, forward6;
  logic [63:0] data6;
  logic [3:0] count6;
  logic [7:0] status6;
  logic [15:0] residue6, change6;

  pg_crc16_sum whole (.clk, .valid(valid0), .first(first0), .preset(16'hffff), .data(data0), .excess(4'd0), .crc(residue6));
  pg_crc16_sum of_change (
      .clk, .valid(valid0), .first(first0), .preset(16'h0000), .data(change0), .excess(4'd10 - count0), .crc(change6)
  );
  pg_delay #(.WIDTH(79), .CLOCKS(6)) to_6 (
      .clk, .in({first0, last0, forward0, count0, status0, data0 ^ change0}), .out({first6, last6, forward6, count6, status6, data6})
  );

  logic flush, out_valid, out_last;
  logic [63:0] held, out_data;
  logic [3:0] count7, out_count;
  logic [7:0] status7, out_status;

  // The change in its lanes, above the last two lanes of the beat before.
  wire [79:0] placed = last6 ? {64'd0, change6[7:0], change6[15:8]} << {count6, 3'b000} : '0;

  always_ff @(posedge clk) begin
    valids <= {valids[5:1], valid0};
    if (valids[6]) held <= data6 ^ placed[79:16];
    flush <= valids[6] && last6;
    count7 <= forward6 ? count6 : '0;
    status7 <= !status6[7] && residue6 != '0 ? pg_pkg::STATUS_DAMAGED : status6;

    out_valid <= flush || valids[6] && !first6 && forward6;
    {out_last, out_status} <= {flush, status7};
    out_data <= flush ? held : held ^ {placed[15:0], 48'd0};
    out_count <= flush ? count7 : 4'd8;
    if (rst) {valids, flush, out_valid} <= '0;
  end

  pg_response #(.DATA_W(64), .DEPTH(32), .SLACK(14)) response (
      .clk, .rst, .room, .valid(out_valid), .last(out_last), .data(out_data), .count(out_count), .status(out_status),
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
