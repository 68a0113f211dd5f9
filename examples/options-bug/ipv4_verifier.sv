// An IPv4 header verifier with a planted bug, which examples/README.md finds.
// It takes two octets a clock. `done` is high for one clock after a packet's end, and
// `bad_checksum` is its verdict.
`default_nettype none

module ipv4_verifier (
    input wire clk,
    input wire rst,

    stream_if.sink packet,

    output logic done,
    output wire  bad_checksum
);
  localparam logic [4:0] PLAIN_WORDS = 5'd10;  // of a header without options

  wire [15:0] word = {packet.data[7:0], packet.data[15:8]};
  wire [4:0] header_words = {word[11:8], 1'b0};  // in the first word, IHL counts pairs (RFC 791)
  wire is_short = header_words < PLAIN_WORDS;

  logic first;       // the next beat starts a packet
  logic malformed;
  logic [4:0] left;  // words of the header that are yet to come
  logic [15:0] sum;

  // One's-complement addition: the carry out goes back in (RFC 1071).
  wire [16:0] wide = sum + word;
  wire [15:0] next_sum = wide[15:0] + 16'(wide[16]);

  assign packet.ready = 1'b1;
  assign bad_checksum = done && (malformed || sum != 16'hffff);

  always_ff @(posedge clk) begin
    done <= packet.valid && packet.last;
    if (packet.valid) begin
      first <= packet.last;
      if (first) begin
        sum <= word;
        malformed <= is_short;
        left <= PLAIN_WORDS - 1'b1;
      end else if (left != 0) begin
        sum  <= next_sum;
        left <= left - 1'b1;
      end
    end
    if (rst) begin
      first <= 1'b1;
      done  <= 1'b0;
    end
  end
endmodule

`default_nettype wire
