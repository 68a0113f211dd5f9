// The registers that every card has: what it is, and counters of the beats that
// pass into and out of its blocks. Any other offset reads as `other`.
//
// Latency: 1 clock from `at` to `value`. A counter is 3 clocks behind its event.
`default_nettype none

module pg_card_registers #(
    parameter logic [31:0] BLOCKS   = '1,
    parameter int          CONTEXTS = 256,
    parameter int          RANGES   = 16
) (
    input  wire         clk,
    input  wire         rst,

    input  wire  [11:0] at,
    input  wire  [31:0] other,
    output logic [31:0] value,

    input  wire         in_valid,
    input  wire         in_last,
    input  wire  [63:0] in_data,
    input  wire  [ 7:0] in_keep,
    input  wire  [ 7:0] in_op,
    input  wire         in_decompress,

    input  wire         out_valid,
    input  wire         out_last,
    input  wire  [63:0] out_data,
    input  wire  [ 7:0] out_keep,
    input  wire  [ 7:0] out_status,
    input  wire         out_compress,
    input  wire         out_decompress
);
  logic in_first, in_packet, in_ended, in_compressed, was_compressed;
  logic out_ended, out_compressed, from_compress, from_decompress, unused_room, unused_valid;
  logic [7:0] status;

  pg_card_snoop requests (.clk, .rst, .valid(in_valid), .last(in_last), .data(in_data), .keep(in_keep), .compressed(in_compressed));
  pg_card_snoop responses (.clk, .rst, .valid(out_valid), .last(out_last), .data(out_data), .keep(out_keep), .compressed(out_compressed));

  // A response ends at least 3 clocks after its request, and no more are under way
  // than the core's `order` queue holds, which is half of this.
  pg_fifo #(.WIDTH(1), .DEPTH(256)) received (
      .clk, .rst, .push(in_ended), .in(in_packet && in_compressed), .room(unused_room),
      .valid(unused_valid), .ready(out_ended && from_decompress), .out(was_compressed)
  );

  localparam int COUNTERS = 8;
  logic [COUNTERS-1:0] events;
  logic [32*COUNTERS-1:0] counters;

  always_ff @(posedge clk) begin
    if (in_valid) in_first <= in_last;
    if (in_valid && in_first) in_packet <= in_op == pg_pkg::OP_PACKET;
    in_ended <= in_valid && in_last && in_decompress;
    out_ended <= out_valid && out_last;
    {status, from_compress, from_decompress} <= {out_status, out_compress, out_decompress};

    // In the order of their registers. SCPS-TP 5.3.2.5 to 5.3.2.7 define the last three.
    events[0] <= 1'b1;
    events[1] <= out_ended;
    events[2] <= out_ended && status[7];
    events[3] <= in_valid;
    events[4] <= out_valid;
    events[5] <= out_ended && from_compress && out_compressed && (status == pg_pkg::STATUS_OK || status == pg_pkg::STATUS_DAMAGED);
    events[6] <= out_ended && from_decompress && was_compressed;
    events[7] <= out_ended && from_decompress && was_compressed && status != pg_pkg::STATUS_OK;
    for (int i = 0; i < COUNTERS; i++) if (events[i]) counters[32*i+:32] <= counters[32*i+:32] + 32'd1;

    case (at)
      pg_pkg::REG_IDENTITY: value <= pg_pkg::CARD_IDENTITY;
      pg_pkg::REG_VERSION: value <= pg_pkg::CARD_VERSION;
      pg_pkg::REG_BLOCKS: value <= BLOCKS;
      pg_pkg::REG_CONTEXTS: value <= 32'(CONTEXTS);
      pg_pkg::REG_RANGES: value <= 32'(RANGES);
      pg_pkg::REG_MAX_PACKET: value <= 32'(pg_pkg::MAX_PACKET);
      pg_pkg::REG_MAX_STORED: value <= 32'(pg_pkg::MAX_STORED);
      pg_pkg::REG_CLOCKS: value <= counters[0+:32];
      pg_pkg::REG_REQUESTS: value <= counters[32+:32];
      pg_pkg::REG_ERRORS: value <= counters[64+:32];
      pg_pkg::REG_REQUEST_BEATS: value <= counters[96+:32];
      pg_pkg::REG_RESPONSE_BEATS: value <= counters[128+:32];
      pg_pkg::REG_HEADERS_SENT: value <= counters[160+:32];
      pg_pkg::REG_HEADERS_RECEIVED: value <= counters[192+:32];
      pg_pkg::REG_HEADERS_FAILED: value <= counters[224+:32];
      default: value <= other;
    endcase

    if (rst) begin
      {in_ended, out_ended, events, counters} <= '0;
      in_first <= 1'b1;
    end
  end
endmodule

`default_nettype wire
