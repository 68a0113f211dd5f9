// An IPv4 header checksum with a planted bug, which examples/README.md finds.
// It takes a header without options every clock, and answers two clocks later. A pipeline
// with no handshake and no feedback needs no reset.
`default_nettype none

module ipv4_header_checksum (
    input  wire          clk_i,
    input  wire  [159:0] header_i,   // the first octet is the highest
    output logic [ 15:0] checksum_o
);
  localparam int WORDS = 10;
  localparam int CHECKSUM_WORD = 5;  // counts as zero (RFC 791)

  logic [19:0] total_d, total_q;

  always_comb begin
    total_d = '0;
    for (int i = 0; i < WORDS; i++) begin
      if (i != CHECKSUM_WORD) total_d += 20'(header_i[16*(WORDS-1-i)+:16]);
    end
  end

  // The carries go back in at the bottom (RFC 1071).
  function automatic logic [19:0] fold(input logic [19:0] total);
    fold = 20'(total[15:0]) + 20'(total[19:16]);
  endfunction

  wire [15:0] sum = 16'(fold(total_q));

  always_ff @(posedge clk_i) begin
    total_q <= total_d;
    checksum_o <= ~sum;
  end
endmodule

`default_nettype wire
