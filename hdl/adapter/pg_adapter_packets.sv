// A queue of whole packets, each with a tag. Packets go in a beat at a time, and any octets
// of the oldest can then be read, so the two sides need not have one width.
//
// Like the rest of the adapter, it is for simulation only. Its registers have initial values,
// so that a core meets nothing of the adapter's own power-on.
`default_nettype none

module pg_adapter_packets #(
    parameter int IN_LANES = 8,
    parameter int OUT_LANES = 8,
    parameter int HEAD_OCTETS = 1,
    parameter int TAG_W = 1,
    parameter int OCTETS = 131072,  // a power of two
    parameter int PACKETS = 16      // a power of two
) (
    input  wire                      clk,
    input  wire                      rst,

    output wire                      room,     // for another beat
    input  wire                      push,
    input  wire [    8*IN_LANES-1:0] in_data,
    input  wire [      IN_LANES-1:0] in_keep,  // the lowest lanes
    input  wire                      in_last,
    input  wire [         TAG_W-1:0] in_tag,   // counts with the last beat
    output wire                      filling,  // a packet has started, and not ended

    output wire                      whole,    // the oldest packet has ended
    output wire signed [       31:0] length,
    output wire [         TAG_W-1:0] tag,
    output wire [ 8*HEAD_OCTETS-1:0] head,     // its first octets, the first lowest
    input  wire signed [       31:0] at,
    output wire [   8*OUT_LANES-1:0] data,     // its octets from `at` on
    input  wire                      pop
);
  localparam int OCTET_W = $clog2(OCTETS);
  localparam int PACKET_W = $clog2(PACKETS);

  logic [7:0] octets[OCTETS];
  logic [31:0] lengths[PACKETS];
  logic [TAG_W-1:0] tags[PACKETS];

  logic [OCTET_W-1:0] write_at = '0;
  logic [OCTET_W-1:0] read_at = '0;
  logic [PACKET_W-1:0] newest = '0;
  logic [PACKET_W-1:0] oldest = '0;
  logic started = 1'b0;
  int gathered = 0;  // octets of the packet that has started

  // Not $countones, which release 5.006 of Verilator gets wrong for one bit.
  function automatic int lanes_in(input logic [IN_LANES-1:0] marks);
    lanes_in = 0;
    for (int lane = 0; lane < IN_LANES; lane++) lanes_in += 32'(marks[lane]);
  endfunction

  wire [OCTET_W-1:0] stored = write_at - read_at;
  wire [PACKET_W-1:0] after_newest = newest + 1'b1;
  wire signed [31:0] kept = lanes_in(in_keep);

  assign room = 32'(stored) + IN_LANES < OCTETS && after_newest != oldest;
  assign filling = started;
  assign whole = newest != oldest;
  assign length = whole ? lengths[oldest] : 0;
  assign tag = whole ? tags[oldest] : '0;

  for (genvar lane = 0; lane < IN_LANES; lane++) begin : g_write
    wire [OCTET_W-1:0] address = write_at + OCTET_W'(lane);
    always @(posedge clk) if (push && in_keep[lane]) octets[address] <= in_data[8*lane+:8];
  end

  // Octets outside the packet read as zero, and so are never unknown.
  for (genvar lane = 0; lane < OUT_LANES; lane++) begin : g_read
    wire [31:0] offset = at + lane;  // before the packet, it wraps to a large number
    wire [OCTET_W-1:0] address = read_at + offset[OCTET_W-1:0];
    assign data[8*lane+:8] = offset < $unsigned(length) ? octets[address] : 8'd0;
  end

  for (genvar offset = 0; offset < HEAD_OCTETS; offset++) begin : g_head
    wire [OCTET_W-1:0] address = read_at + OCTET_W'(offset);
    assign head[8*offset+:8] = offset < length ? octets[address] : 8'd0;
  end

  always @(posedge clk) begin
    if (push) begin
      write_at <= write_at + kept[OCTET_W-1:0];
      gathered <= in_last ? 0 : gathered + kept;
      started  <= !in_last;
    end
    if (push && in_last) begin
      lengths[newest] <= gathered + kept;
      tags[newest] <= in_tag;
      newest <= after_newest;
    end
    if (pop) begin
      read_at <= read_at + length[OCTET_W-1:0];
      oldest  <= oldest + 1'b1;
    end
    if (rst) begin
      write_at <= '0;
      read_at <= '0;
      newest <= '0;
      oldest <= '0;
      started <= 1'b0;
      gathered <= 0;
    end
  end
endmodule

`default_nettype wire
