// Holds the interface of examples/options-bug, since a simulator's top cannot have one on a port.
module verifier_top (
    input  wire clk,
    input  wire rst,
    output wire done,
    output wire bad_checksum
);
  stream_if #(.DATA_W(16)) packet ();
  ipv4_verifier core (.*);
endmodule
