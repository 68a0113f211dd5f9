// A UDP checksum generator for IPv4 with a planted bug, which examples/README.md finds.
// It takes a header, and then the payload at two octets a clock. The checksums wait in a
// short queue, so that the next packet need not wait for their reader.
`default_nettype none

module udp_checksum (
    input wire clk,
    input wire rst_n,

    input  wire        hdr_valid,
    output wire        hdr_ready,
    input  wire [31:0] hdr_src_addr,
    input  wire [31:0] hdr_dst_addr,
    input  wire [15:0] hdr_src_port,
    input  wire [15:0] hdr_dst_port,
    input  wire [15:0] hdr_udp_length,

    input  wire        payload_tvalid,
    output wire        payload_tready,
    input  wire        payload_tlast,
    input  wire [15:0] payload_tdata,
    input  wire [ 1:0] payload_tkeep,

    output wire        csum_valid,
    input  wire        csum_ready,
    output wire [15:0] csum
);
  localparam [15:0] PROTOCOL_UDP = 16'd17;
  localparam [1:0] HEADER = 2'd0, PAYLOAD = 2'd1, FINISH = 2'd2;
  localparam QUEUE_BITS = 1;  // it holds 2 ** QUEUE_BITS checksums

  // One's-complement addition: the carry out goes back in (RFC 1071).
  function [15:0] add(input [15:0] a, input [15:0] b);
    reg [16:0] wide;
    begin
      wide = a + b;
      add  = wide[15:0] + {15'd0, wide[16]};
    end
  endfunction

  // The length counts twice: in the pseudo-header, and in the UDP header (RFC 768).
  wire [15:0] src_sum = add(hdr_src_addr[31:16], hdr_src_addr[15:0]);
  wire [15:0] dst_sum = add(hdr_dst_addr[31:16], hdr_dst_addr[15:0]);
  wire [15:0] pseudo_sum = add(add(src_sum, dst_sum), add(PROTOCOL_UDP, hdr_udp_length));
  wire [15:0] udp_sum = add(add(hdr_src_port, hdr_dst_port), hdr_udp_length);

  wire [7:0] first_octet = payload_tkeep[0] ? payload_tdata[7:0] : 8'd0;
  wire [7:0] second_octet = payload_tkeep[1] ? payload_tdata[15:8] : 8'd0;

  reg [1:0] state;
  reg [15:0] sum;

  // A checksum of zero means that there is none, so it is sent as ffff (RFC 768).
  wire [15:0] checksum = sum == 16'hffff ? 16'hffff : ~sum;

  reg [15:0] queue[0:2**QUEUE_BITS-1];
  reg [QUEUE_BITS:0] written, read;
  wire [QUEUE_BITS:0] waiting = written - read;
  wire full = waiting[QUEUE_BITS];

  assign hdr_ready = state == HEADER;
  assign payload_tready = state == PAYLOAD;
  assign csum_valid = waiting != 0;
  assign csum = queue[read[QUEUE_BITS-1:0]];

  always @(posedge clk) begin
    if (hdr_valid && hdr_ready) begin
      sum   <= add(pseudo_sum, udp_sum);
      state <= PAYLOAD;
    end
    if (payload_tvalid && payload_tready) begin
      sum <= add(sum, {first_octet, second_octet});
      if (payload_tlast) state <= FINISH;
    end
    if (state == FINISH) state <= HEADER;
    if (!rst_n) state <= HEADER;
  end

  always @(posedge clk) begin
    if (state == FINISH && !full) begin
      queue[written[QUEUE_BITS-1:0]] <= checksum;
      written <= written + 1'b1;
    end
    if (csum_valid && csum_ready) read <= read + 1'b1;
    if (!rst_n) begin
      written <= 0;
      read <= 0;
    end
  end
endmodule

`default_nettype wire
