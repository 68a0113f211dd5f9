// The serial card on a ULX3S: 3 Mbaud on the FTDI chip, clocked by the oscillator itself.
// The ports have the names of the board's schematic, so `ftdi_txd` comes from the host.
`default_nettype none

module pg_ulx3s #(
    parameter logic [31:0] BLOCKS   = '1,
    parameter int          CONTEXTS = 256,
    parameter int          RANGES   = 16
) (
    input  wire clk_25mhz,
    input  wire ftdi_txd,
    output wire ftdi_rxd,
    output wire wifi_gpio0
);
  // Configuration ends at any phase of the clock. A shift register, unlike a counter,
  // comes to no harm if its bits start on different edges.
  logic [15:0] awake;
  initial awake = '0;
  always @(posedge clk_25mhz) awake <= {awake[14:0], 1'b1};

  pg_card_serial #(.CLOCK_HZ(25_000_000), .BAUD(3_000_000), .BLOCKS(BLOCKS), .CONTEXTS(CONTEXTS), .RANGES(RANGES)) card (
      .clk(clk_25mhz), .rst(!awake[15]), .rx(ftdi_txd), .tx(ftdi_rxd)
  );

  // With this low, the board's ESP32 may reload the FPGA.
  assign wifi_gpio0 = 1'b1;
endmodule

`default_nettype wire
