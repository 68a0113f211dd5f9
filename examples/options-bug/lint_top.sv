// Holds the core for lint, since a top with an interface on a port cannot be linted alone.
// Perigee does not need it.
module lint_top (
    input  wire        clk,
    input  wire        rst,
    input  wire        valid,
    output wire        ready,
    input  wire        last,
    input  wire [15:0] data,
    output wire        done,
    output wire        bad_checksum
);
  stream_if #(.DATA_W(16)) packet ();

  assign packet.valid = valid;
  assign packet.last = last;
  assign packet.data = data;
  assign ready = packet.ready;

  ipv4_verifier core (.*);
endmodule
