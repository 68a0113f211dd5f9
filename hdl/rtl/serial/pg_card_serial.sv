// The card on a serial line: 8N1, COBS frames with a CRC-32, sequence numbers and a
// window. docs/card.md gives the protocol.
//
//   rx -> UART -> COBS -> pg_frame_receive -> pg_card_core -> pg_frame_send -> COBS -> UART -> tx
`default_nettype none

module pg_card_serial #(
    parameter int          CLOCK_HZ = 48_000_000,
    parameter int          BAUD     = 3_000_000,
    parameter logic [31:0] BLOCKS   = '1,
    parameter int          CONTEXTS = 256,
    parameter int          RANGES   = 16
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  rx,
    output logic tx
);
  logic line_valid, valid, ended, whole, heard, garbled, freed, clear, report;
  logic [7:0] line_octet, octet, version, flags, ack, expected, limit;
  logic [15:0] stamp, echo;
  logic [31:0] claimed, session, bad_frames, rewinds;

  wire known = heard && version == pg_pkg::FRAME_VERSION;
  wire hello = (flags & pg_pkg::FRAME_HELLO) != '0, rewind = (flags & pg_pkg::FRAME_REWIND) != '0;
  wire accept = known && !hello && claimed == session && session != '0;

  // A repeated Hello changes nothing, so the host may send it until it is answered.
  always_ff @(posedge clk) begin
    clear <= known && hello && claimed != session;
    if (known && hello) session <= claimed;
    if (known) echo <= stamp;
    report <= heard || freed;
    if (garbled) bad_frames <= bad_frames + 32'd1;
    if (accept && rewind) rewinds <= rewinds + 32'd1;
    if (clear) {bad_frames, rewinds} <= '0;
    if (rst) {clear, report, session, echo} <= {1'b1, 49'd0};
  end

  logic request_valid, request_ready, request_last, response_valid, response_ready, response_last;
  logic [63:0] request_data, response_data;
  logic [7:0] request_keep, request_block, response_keep, response_status;
  logic [31:0] request_user, unused_register;
  logic [11:0] register_at;

  pg_uart_rx #(.CLOCK_HZ(CLOCK_HZ), .BAUD(BAUD)) uart_rx (.clk, .rst, .rx, .valid(line_valid), .octet(line_octet));
  pg_cobs_decode decode (.clk, .rst, .in_valid(line_valid), .in(line_octet), .valid, .octet, .ended, .whole);
  pg_frame_receive receive (
      .clk, .rst, .clear, .valid, .octet, .ended, .whole, .heard, .garbled, .version, .flags, .ack, .stamp, .session(claimed),
      .accept, .expected, .limit, .freed, .m_axis_tvalid(request_valid), .m_axis_tready(request_ready),
      .m_axis_tdata(request_data), .m_axis_tkeep(request_keep), .m_axis_tlast(request_last), .m_axis_tuser(request_user),
      .m_axis_tdest(request_block)
  );

  wire [31:0] own_register =
      register_at == pg_pkg::REG_TOKEN ? session :
      register_at == pg_pkg::REG_BAD_FRAMES ? bad_frames :
      register_at == pg_pkg::REG_REWINDS ? rewinds : '0;

  pg_card_core #(.BLOCKS(BLOCKS), .CONTEXTS(CONTEXTS), .RANGES(RANGES), .IN_BAND(1'b1)) core (
      .clk, .rst(clear), .s_axis_tvalid(request_valid), .s_axis_tready(request_ready), .s_axis_tdata(request_data),
      .s_axis_tkeep(request_keep), .s_axis_tlast(request_last), .s_axis_tuser(request_user), .s_axis_tdest(request_block),
      .m_axis_tvalid(response_valid), .m_axis_tready(response_ready), .m_axis_tdata(response_data),
      .m_axis_tkeep(response_keep), .m_axis_tlast(response_last), .m_axis_tuser(response_status),
      .register_at(12'd0), .in_band_at(register_at), .other_register(own_register), .register(unused_register)
  );

  logic room, out_valid, out_end, coded_valid, coded_ready;
  logic [7:0] out, coded;

  pg_frame_send send (
      .clk, .rst, .clear, .s_axis_tvalid(response_valid), .s_axis_tready(response_ready), .s_axis_tdata(response_data),
      .s_axis_tkeep(response_keep), .s_axis_tlast(response_last), .s_axis_tuser(response_status),
      .acknowledge(accept), .rewind, .ack, .report, .expected, .limit, .echo, .session, .room, .out_valid, .out_end, .out
  );
  pg_cobs_encode encode (
      .clk, .rst, .in_valid(out_valid), .in_end(out_end), .in(out), .room, .valid(coded_valid), .ready(coded_ready), .octet(coded)
  );
  pg_uart_tx #(.CLOCK_HZ(CLOCK_HZ), .BAUD(BAUD)) uart_tx (.clk, .rst, .valid(coded_valid), .ready(coded_ready), .octet(coded), .tx);
endmodule

`default_nettype wire
