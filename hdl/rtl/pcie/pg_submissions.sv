// Turns the submission ring's records (docs/card.md) into requests.
//
// Latency: 2 clocks. Throughput: a word a clock.
`default_nettype none

module pg_submissions (
    input  wire         clk,
    input  wire         rst,

    input  wire         valid,
    output logic        ready,
    input  wire  [63:0] word,

    output logic        m_axis_tvalid,
    input  wire         m_axis_tready,
    output logic [63:0] m_axis_tdata,
    output logic [ 7:0] m_axis_tkeep,
    output logic        m_axis_tlast,
    output logic [31:0] m_axis_tuser,
    output logic [ 7:0] m_axis_tdest
);
  logic in_data;
  logic [39:0] route;
  logic [15:0] left;  // octets, less one

  wire take = valid && ready;
  wire empty = word[63:48] == '0;
  wire last = left[15:3] == '0;
  wire [7:0] keep = last ? 8'hff >> ~left[2:0] : 8'hff;

  always_ff @(posedge clk) begin
    if (take && in_data) {in_data, left} <= {!last, left - 16'd8};
    if (take && !in_data) {in_data, left, route} <= {!empty, word[63:48] - 16'd1, word[39:0]};
    if (rst) in_data <= 1'b0;
  end

  pg_fifo #(.WIDTH(113)) beats (
      .clk, .rst, .push(take && (in_data || empty)), .in({in_data ? {route, last, keep} : {word[39:0], 9'h100}, word}), .room(ready),
      .valid(m_axis_tvalid), .ready(m_axis_tready), .out({m_axis_tdest, m_axis_tuser, m_axis_tlast, m_axis_tkeep, m_axis_tdata})
  );
endmodule

`default_nettype wire
