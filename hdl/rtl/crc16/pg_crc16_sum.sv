// The CCSDS CRC-16 (polynomial 0x1021, top bit first) of a packet, a beat a clock.
//
// The loop always takes eight octets. Unkept lanes are zero, and zeros only multiply
// the remainder by a power of x, so `excess` of them are divided out afterwards, one
// bit of their number to a stage. `excess` counts on the beat whose result is wanted.
//
// Latency: 6 clocks. Throughput: a beat a clock, with no gap between packets.
`default_nettype none

module pg_crc16_sum (
    input  wire         clk,
    input  wire         valid,
    input  wire         first,
    input  wire  [15:0] preset,  // the initial value, which counts with `first`
    input  wire  [63:0] data,
    input  wire  [ 3:0] excess,
    output logic [15:0] crc
);
  localparam logic [15:0] POLYNOMIAL = 16'h1021;

  // A product with x^power is linear, so each of its bits is the parity of some bits
  // of the factor. Word n of the result marks those of bit n.
  function automatic logic [255:0] taps(input int power);  // Not covered: it runs at elaboration
    logic [15:0] image;
    int i, n;
    taps = '0;
    for (i = 0; i < 16; i = i + 1) begin  // Not covered: it runs at elaboration
      image = 16'd1 << i;
      for (n = 0; n < power; n = n + 1) image = image << 1 ^ (image[15] ? POLYNOMIAL : 16'd0);  // Not covered: it runs at elaboration
      for (n = 0; n > power; n = n - 1) image = image >> 1 ^ (image[0] ? {1'b1, POLYNOMIAL[15:1]} : 16'd0);  // Not covered: it runs at elaboration
      for (n = 0; n < 16; n = n + 1) taps[16*n+i] = image[n];  // Not covered: it runs at elaboration
    end
  endfunction

  localparam logic [1023:0] TIMES = {taps(16), taps(32), taps(48), taps(64)};
  localparam logic [1023:0] OVER = {taps(-64), taps(-32), taps(-16), taps(-8)};

  logic valid1, first1;
  logic [15:0] preset1, share1, state;
  logic [3:0] excess1, excess2;
  wire [63:0] words = {data[55:48], data[63:56], data[39:32], data[47:40], data[23:16], data[31:24], data[7:0], data[15:8]};
  wire [15:0] earlier = first1 ? preset1 : state;
  wire [15:0] share, carried;

  for (genvar i = 0; i < 16; i++) begin : g_bit
    localparam logic [63:0] TAPS = {TIMES[768+16*i+:16], TIMES[512+16*i+:16], TIMES[256+16*i+:16], TIMES[16*i+:16]};
    assign share[i]   = ^(words & TAPS);
    assign carried[i] = ^(earlier & TAPS[15:0]);
  end

  always_ff @(posedge clk) begin
    valid1  <= valid;
    first1  <= first;
    preset1 <= preset;
    share1  <= share;
    excess1 <= excess;
    excess2 <= excess1;
    if (valid1) state <= carried ^ share1;
  end

  for (genvar n = 0; n < 4; n++) begin : g_back
    wire  [15:0] given, divided;
    wire  [ 3:0] asked;
    logic [15:0] remainder;
    logic [ 3:0] left;
    if (n == 0) begin : g_first
      assign {given, asked} = {state, excess2};
    end else begin : g_later
      assign {given, asked} = {g_back[n-1].remainder, g_back[n-1].left};
    end
    for (genvar i = 0; i < 16; i++) begin : g_bit
      assign divided[i] = ^(given & OVER[256*n+16*i+:16]);
    end
    always_ff @(posedge clk) {remainder, left} <= {asked[0] ? divided : given, asked >> 1};
  end

  assign crc = g_back[3].remainder;
  wire unused = ^g_back[3].left;
endmodule

`default_nettype wire
