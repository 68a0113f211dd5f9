// Receives 8N1, sampling each bit in its middle. A start bit that does not last is
// ignored, and so is an octet without its stop bit.
`default_nettype none

module pg_uart_rx #(
    parameter int CLOCK_HZ = 48_000_000,
    parameter int BAUD     = 3_000_000
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        rx,     // asynchronous
    output logic       valid,
    output logic [7:0] octet
);
  (* async_reg = "true" *) logic [1:0] synchronizer;
  logic line, earlier, tick;  // `line` is delayed by as much as `tick` is
  logic [3:0] left;

  // The stop bit is sampled late, by `earlier`, so a fast sender's next start may be here.
  wire idle = left == '0 || tick && left == 4'd1;
  wire falls = line && !synchronizer[1];

  pg_baud #(.CLOCK_HZ(CLOCK_HZ), .BAUD(BAUD)) baud (.clk, .restart(idle), .tick);

  always_ff @(posedge clk) begin
    {earlier, line, synchronizer} <= {line, synchronizer, rx};
    valid <= tick && left == 4'd1 && earlier;
    if (idle) begin
      left <= falls ? 4'd10 : '0;
    end else if (tick) begin
      left <= left == 4'd10 && earlier ? '0 : left - 4'd1;
      octet <= {earlier, octet[7:1]};
    end
    if (rst) {valid, left, line, synchronizer} <= '0;
  end
endmodule

`default_nettype wire
