// A host on the board's serial line, with a time base of its own. It sends the octets of
// standard input, and prints in hex those that come back.
`timescale 1ns / 1ps

module host;
  logic clk_25mhz = 1'b0, ftdi_txd = 1'b1;
  wire ftdi_rxd;
  always #20 clk_25mhz = !clk_25mhz;

  pg_ulx3s #(.BLOCKS(1)) board (.clk_25mhz, .ftdi_txd, .ftdi_rxd, .wifi_gpio0());

  localparam int STDIN = 32'h8000_0000;
  int baud, octet;
  real bit_ns;
  logic [9:0] sent, received;

  initial begin
    if (!$value$plusargs("baud=%d", baud)) $fatal(1, "+baud=N is missing");
    bit_ns = 1e9 / baud;
    #1000;
    for (octet = $fgetc(STDIN); octet >= 0; octet = $fgetc(STDIN)) begin
      sent = {1'b1, octet[7:0], 1'b0};
      for (int i = 0; i < 10; i++) begin
        ftdi_txd = sent[i];
        #(bit_ns);
      end
    end
    #(800 * bit_ns) $finish(0);
  end

  always @(negedge ftdi_rxd) begin
    #(bit_ns / 2) received[0] = ftdi_rxd;
    for (int i = 1; i < 10; i++) #(bit_ns) received[i] = ftdi_rxd;
    if (received[9] && !received[0]) $write("%h", received[8:1]);
  end
endmodule
