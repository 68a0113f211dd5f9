// Takes requests that hold a TCONS PDU, and works on its headers: the network header
// is the first beat, and a guaranteed header ends in lane 3 of the third.
//
// `change` is what to XOR into a beat to give it right checks, with the TTL lowered
// for a `forward`. `status` counts on the last beat, and leaves out the CRC. FRAME says
// that the PDU has no CRC yet and that its checks are not to be tested.
//
// Latency: 6 clocks. Throughput: a beat a clock, with no gap between packets.
`default_nettype none

module pg_tcons_scan #(
    parameter  bit FRAME  = 1'b0,
    localparam int DATA_W = 64
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 s_axis_tvalid,
    output logic                s_axis_tready,
    input  wire  [  DATA_W-1:0] s_axis_tdata,
    input  wire  [DATA_W/8-1:0] s_axis_tkeep,
    input  wire                 s_axis_tlast,
    input  wire  [        31:0] s_axis_tuser,
    input  wire                 room,

    output logic                valid,
    output logic                first,
    output logic                last,
    output logic                forward,
    output logic [        63:0] data,
    output logic [        63:0] change,
    output logic [         3:0] count,
    output logic [         7:0] status
);
  localparam logic [15:0] TRAILER = FRAME ? 16'd0 : 16'd2;

  logic valid1, first1, last1, too_long1;
  logic [63:0] data1;
  logic [3:0] count1;
  logic [7:0] op1, flags1;
  logic [15:0] offset1, unused_argument;

  pg_request #(.DATA_W(64)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid(valid1), .first(first1), .last(last1), .data(data1), .count(count1), .offset(offset1),
      .too_long(too_long1), .op(op1), .flags(flags1), .argument(unused_argument)
  );

  // CRC-8, polynomial 0x07, of eight lanes. Each of its bits is the parity of the bits
  // that its word of TAPS marks, which keeps the logic three levels deep.
  function automatic logic [511:0] taps(input logic [7:0] polynomial);  // Not covered: it runs at elaboration
    logic [7:0] image;
    int i, n;
    image = polynomial;
    for (i = 0; i < 64; i = i + 1) begin  // Not covered: it runs at elaboration
      for (n = 0; n < 8; n = n + 1) taps[64*n+8*(7-i/8)+i%8] = image[n];  // Not covered: it runs at elaboration
      image = image << 1 ^ (image[7] ? polynomial : 8'h00);
    end
  endfunction

  localparam logic [511:0] TAPS = taps(8'h07);

  function automatic logic [7:0] crc8(input logic [63:0] lanes);
    for (int n = 0; n < 8; n++) crc8[n] = ^(lanes & TAPS[64*n+:64]);
  endfunction

  wire [15:0] destination = {data1[7:0], data1[15:8]}, source = {data1[39:32], data1[47:40]};
  wire [15:0] header_check = {data1[55:48], data1[63:56]};
  wire [7:0] ttl = data1[23:16], service = data1[31:24];
  wire forward1 = !FRAME && op1 == pg_pkg::OP_FORWARD;

  logic [5:2] valids;
  logic [1:0] beat;  // stops at 3
  logic third2, guaranteed, undefined, expired, unknown2, bad_second, first5;
  logic [7:0] early_crc, crc2, given2, ttl2, ttl_change2, second_change3, ttl_change5, second_change5;
  logic [15:0] new_service2, length2, new_sum5, old_sum5, header_check5;
  logic [16:0] addresses2, rest2;
  logic [17:0] new_total3, old_total3;
  logic [7:0] early3, late3, early5, late5;
  logic short3, cramped3, full3, too_long2, too_long3, unknown3, forward2, forward3, guaranteed3, undefined3, expired3, bad_header;
  logic [7:0] early4, late4;

  always_ff @(posedge clk) begin
    {valid, valids} <= rst ? '0 : {valids, valid1};
    if (valid1) beat <= last1 ? '0 : beat + 2'(beat != 2'd3);
    if (valid1 && first1) {guaranteed, undefined, expired} <= {service[1:0] == 2'd1, service[1:0] == 2'd3, ttl[7:1] == '0};
    if (beat == 2'd1) early_crc <= crc8(data1);
    crc2 <= crc8({data1[23:8], data1[7:0] ^ early_crc, 40'd0});  // leading zeros change nothing
    {third2, given2, ttl2, too_long2, forward2} <= {valid1 && beat == 2'd2, data1[31:24], ttl, too_long1, forward1};
    unknown2 <= flags1 != '0 || op1 > (FRAME ? pg_pkg::OP_FRAME : pg_pkg::OP_FORWARD);
    length2 <= offset1 + 16'(count1);
    addresses2 <= {1'b0, destination} + {1'b0, source};
    rest2 <= {1'b0, ttl, service} + {1'b0, header_check};
    new_service2 <= {ttl - 8'(forward1), service};

    new_total3 <= {1'b0, addresses2} + {2'b00, new_service2};
    old_total3 <= {1'b0, addresses2} + {1'b0, rest2};
    second_change3 <= FRAME && third2 && guaranteed ? crc2 ^ given2 : '0;
    if (third2) bad_second <= !FRAME && crc2 != given2;
    short3 <= length2 < 16'd8 + TRAILER;
    cramped3 <= length2 < 16'd20 + TRAILER;
    full3 <= FRAME && &length2[15:1];
    {too_long3, unknown3, forward3, guaranteed3, undefined3, expired3} <= {too_long2, unknown2, forward2, guaranteed, undefined, expired};

    {early4, late4} <= {early3, late3};
    {early5, late5} <= {early4, late4};
    if (first5) bad_header <= old_sum5 != 16'hffff;
    change <= !first5 ? {32'd0, second_change5, 24'd0} :
        {~new_sum5[7:0] ^ header_check5[7:0], ~new_sum5[15:8] ^ header_check5[15:8], 24'd0, ttl_change5, 16'd0};

    // A sound PDU has two beats, so the header's verdict is there by the last.
    if (early5[7]) status <= early5;
    else status <= !FRAME && bad_header ? pg_pkg::STATUS_BAD_HEADER : late5;
    if (rst) beat <= '0;
  end

  assign ttl_change2 = ttl2 ^ new_service2[15:8];
  assign early3 =
      too_long3 ? pg_pkg::STATUS_TOO_LONG :
      unknown3 ? pg_pkg::STATUS_BAD_OPERATION :
      full3 ? pg_pkg::STATUS_TOO_LONG :
      short3 ? pg_pkg::STATUS_TRUNCATED : pg_pkg::STATUS_OK;
  // A router reads only the network header.
  assign late3 =
      forward3 ? (expired3 ? pg_pkg::STATUS_EXPIRED : pg_pkg::STATUS_OK) :
      undefined3 ? pg_pkg::STATUS_BAD_TYPE :
      guaranteed3 && cramped3 ? pg_pkg::STATUS_TRUNCATED :
      guaranteed3 && bad_second ? pg_pkg::STATUS_BAD_GUARANTEED_HEADER : pg_pkg::STATUS_OK;

  pg_fold new_fold (.clk, .total(32'(new_total3)), .sum(new_sum5));
  pg_fold old_fold (.clk, .total(32'(old_total3)), .sum(old_sum5));
  pg_delay #(.WIDTH(17), .CLOCKS(4)) header_to_5 (.clk, .in({first1, header_check}), .out({first5, header_check5}));
  pg_delay #(.WIDTH(8), .CLOCKS(3)) ttl_to_5 (.clk, .in(ttl_change2), .out(ttl_change5));
  pg_delay #(.WIDTH(8), .CLOCKS(2)) second_to_5 (.clk, .in(second_change3), .out(second_change5));
  pg_delay #(.WIDTH(71), .CLOCKS(5)) beat_to_6 (.clk, .in({first1, last1, forward1, count1, data1}), .out({first, last, forward, count, data}));
endmodule

`default_nettype wire
