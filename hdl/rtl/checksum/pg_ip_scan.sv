// Takes requests that hold an IP packet, and says with each beat what is known of
// the packet so far: its IP header (RFC 791, RFC 8200), and where its TCP, UDP or
// compressed SCPS-TP header (SCPS-TP 3.6.2) ends.
//
// A fact is right from the beat that holds the last octet it depends on. Before
// that, an offset points past the current beat, so the lane masks are always
// right. Signals carry the number of their pipeline stage.
//
// Latency: 13 clocks. Throughput: a beat a clock, with no gap between packets.
`default_nettype none

module pg_ip_scan #(
    parameter  int DATA_W     = 64,
    parameter  int PACKET_OPS = 1,   // a higher operation is a bare header with no IP before it
    localparam int COUNT_W    = $clog2(DATA_W / 8) + 1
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
    output logic [  DATA_W-1:0] data,
    output logic [ COUNT_W-1:0] count,
    output logic [         7:0] offset,         // of this beat, stopping at the highest that fits
    output logic [        15:0] length,         // octets so far, with this beat's
    output logic                unstorable,     // more than MAX_STORED of them
    output logic                too_long,       // more than MAX_PACKET of them
    output logic [         7:0] op,
    output logic [         7:0] flags,
    output logic [        15:0] argument,

    output logic                v6,
    output logic [         7:0] ip_end,         // the offset of the transport header
    output logic [        15:0] total,          // the length that the IP header claims
    output logic [        15:0] segment_len,
    output logic [        15:0] ip_checksum,
    output logic [         7:0] protocol,
    output logic [         7:0] indirect,       // OK, FRAGMENT or EXTENSION_HEADER
    output logic                malformed_ip,   // on the last beat

    output logic [         7:0] header_end,     // the offset of the user data
    output logic [         7:0] options_at,
    output logic [         5:0] options_len,    // at most 40
    output logic                malformed_transport,
    output logic                udp_unchecked,  // UDP's checksum field is zero

    output logic [DATA_W/8-1:0] in_ip,          // lanes before ip_end
    output logic [DATA_W/8-1:0] in_addresses,
    output logic [DATA_W/8-1:0] in_headers      // lanes before header_end
);
  localparam int W = DATA_W / 8;

  if (DATA_W != 64 && DATA_W != 128 && DATA_W != 256 && DATA_W != 512) begin : g_bad
    pg_error_DATA_W_must_be_64_128_256_or_512 stop ();
  end

  // The beat itself.

  logic valid1, first1, last1, too_long1;
  logic [13:2] valids, firsts;
  logic [DATA_W-1:0] data1, data4, data8;
  logic [COUNT_W-1:0] count1;
  logic [15:0] offset1, argument1, length2, length12;
  logic [7:0] op1, flags1, offset2, offset4, offset8, offset12;
  logic deep, bare2, bare3, unstorable2;

  pg_request #(.DATA_W(DATA_W)) request (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid(valid1), .first(first1), .last(last1), .data(data1), .count(count1), .offset(offset1),
      .too_long(too_long1), .op(op1), .flags(flags1), .argument(argument1)
  );

  assign valid = valids[13];
  assign first = firsts[13];
  assign deep  = &offset2[7:COUNT_W-1] && !first1;

  always_ff @(posedge clk) begin
    valids  <= rst ? '0 : {valids[12:2], valid1};
    firsts  <= {firsts[12:2], first1};
    length2 <= offset1 + 16'(count1);
    if (valid1 && !deep) offset2 <= offset1[7:0] & ~8'(W - 1);
    if (valid1) unstorable2 <= !first1 && (unstorable2 || offset1 == 16'(pg_pkg::MAX_STORED));
    bare2  <= op1 >= 8'(PACKET_OPS);
    bare3  <= bare2;
    offset <= offset12;
    length <= length12;
  end

  pg_delay #(.WIDTH(DATA_W), .CLOCKS(3)) data_to_4 (.clk, .in(data1), .out(data4));
  pg_delay #(.WIDTH(DATA_W), .CLOCKS(4)) data_to_8 (.clk, .in(data4), .out(data8));
  pg_delay #(.WIDTH(DATA_W), .CLOCKS(5)) data_to_13 (.clk, .in(data8), .out(data));
  pg_delay #(.WIDTH(8), .CLOCKS(2)) offset_to_4 (.clk, .in(offset2), .out(offset4));
  pg_delay #(.WIDTH(8), .CLOCKS(4)) offset_to_8 (.clk, .in(offset4), .out(offset8));
  pg_delay #(.WIDTH(8), .CLOCKS(4)) offset_to_12 (.clk, .in(offset8), .out(offset12));
  pg_delay #(.WIDTH(16), .CLOCKS(10)) length_to_12 (.clk, .in(length2), .out(length12));
  pg_delay #(.WIDTH(1), .CLOCKS(11)) unstorable_to_13 (.clk, .in(unstorable2), .out(unstorable));
  pg_delay #(.WIDTH(COUNT_W + 34), .CLOCKS(12)) request_to_13 (
      .clk, .in({last1, count1, too_long1, op1, flags1, argument1}), .out({last, count, too_long, op, flags, argument})
  );

  // The IP header.

  logic [3:0] version, ihl;
  logic [7:0] unused_tos, unused_ttl, protocol_v4;
  logic [15:0] length_v4, length_v6, fragment, checksum3, checksum4;
  wire  [ 7:0] next_header = fragment[15:8];

  pg_capture #(.DATA_W(DATA_W), .OCTETS(12)) ip_header (
      .clk, .valid(valid1), .first(first1), .data(data1), .offset({!first1, 7'd0}), .at(8'd0),
      .field({version, ihl, unused_tos, length_v4, length_v6, fragment, unused_ttl, protocol_v4, checksum3})
  );

  function automatic logic is_extension(input logic [7:0] header);
    case (header)
      8'd0, 8'd43, 8'd51, 8'd60, 8'd135, 8'd139, 8'd140: is_extension = 1'b1;  // RFC 7045 4, but ESP hides what follows
      default: is_extension = 1'b0;
    endcase
  endfunction

  logic v6_4, bad_header4, fragment4, extension4;
  logic [3:0] words4;
  logic [16:0] total4;
  logic [7:0] protocol4;

  always_ff @(posedge clk) begin
    v6_4        <= version == 4'd6;
    bad_header4 <= version != 4'd6 && (version != 4'd4 || ihl < 4'd5);
    words4      <= bare3 ? 4'd0 : version == 4'd6 ? 4'd10 : ihl < 4'd5 ? 4'd5 : ihl;
    total4      <= version == 4'd6 ? {1'b0, length_v6} + 17'd40 : {1'b0, length_v4};
    protocol4   <= bare3 ? 8'd0 : version == 4'd6 ? next_header : protocol_v4;
    fragment4   <= version == 4'd6 ? next_header == 8'd44 : fragment[13:0] != '0;
    extension4  <= version == 4'd6 && is_extension(next_header);
    checksum4   <= checksum3;
  end

  logic v6_12, bad_header12, fragment13, extension13;
  logic [3:0] words6, words12;
  logic [16:0] total6, total12, segment7;
  logic [7:0] protocol6;

  pg_delay #(.WIDTH(29), .CLOCKS(2)) ip_to_6 (.clk, .in({words4, total4, protocol4}), .out({words6, total6, protocol6}));
  pg_delay #(.WIDTH(21), .CLOCKS(6)) ip_to_12 (.clk, .in({words6, total6}), .out({words12, total12}));
  pg_delay #(.WIDTH(2), .CLOCKS(8)) version_to_12 (.clk, .in({v6_4, bad_header4}), .out({v6_12, bad_header12}));
  pg_delay #(.WIDTH(8), .CLOCKS(7)) protocol_to_13 (.clk, .in(protocol6), .out(protocol));
  pg_delay #(.WIDTH(18), .CLOCKS(9)) ip_to_13 (
      .clk, .in({fragment4, extension4, checksum4}), .out({fragment13, extension13, ip_checksum})
  );
  assign indirect = fragment13 ? pg_pkg::STATUS_FRAGMENT : extension13 ? pg_pkg::STATUS_EXTENSION_HEADER : pg_pkg::STATUS_OK;

  // The transport header.

  logic [7:0] header_end12, options_at12;
  logic [5:0] options_len12;
  logic invalid12, unchecked12, overrun12;

  always_ff @(posedge clk) segment7 <= total6 - {11'd0, words6, 2'b00};
  pg_delay #(.WIDTH(1), .CLOCKS(5)) overrun_to_12 (.clk, .in(segment7[16]), .out(overrun12));
  pg_delay #(.WIDTH(16), .CLOCKS(6)) segment_to_13 (.clk, .in(segment7[15:0]), .out(segment_len));

  pg_transport_scan #(.DATA_W(DATA_W)) transport (
      .clk, .valid4(valids[4]), .first4(firsts[4]), .data4, .offset4, .words4, .words6, .protocol6, .segment7(segment7[15:0]),
      .valid8(valids[8]), .first8(firsts[8]), .data8, .offset8,
      .header_end12, .options_at12, .options_len12, .invalid12, .unchecked12
  );

  // Verdicts and masks.

  logic [W-1:0] before_ip_end, before_addresses, before_addresses_end, before_header_end;
  pg_lanes #(.DATA_W(DATA_W)) ip_lanes (.offset(offset12), .limit({2'b00, words12, 2'b00}), .lanes(before_ip_end));
  pg_lanes #(.DATA_W(DATA_W)) early_lanes (.offset(offset12), .limit(v6_12 ? 8'd8 : 8'd12), .lanes(before_addresses));
  pg_lanes #(.DATA_W(DATA_W)) late_lanes (.offset(offset12), .limit(v6_12 ? 8'd40 : 8'd20), .lanes(before_addresses_end));
  pg_lanes #(.DATA_W(DATA_W)) header_lanes (.offset(offset12), .limit(header_end12), .lanes(before_header_end));

  always_ff @(posedge clk) begin
    v6 <= v6_12;
    ip_end <= {2'b00, words12, 2'b00};
    total <= total12[15:0];
    malformed_ip <= bad_header12 || overrun12 || total12 != {1'b0, length12};
    header_end <= header_end12;
    options_at <= options_at12;
    options_len <= options_len12;
    malformed_transport <= invalid12 || total12[15:8] == '0 && total12[7:0] < header_end12;
    udp_unchecked <= unchecked12;
    in_ip <= before_ip_end;
    in_addresses <= before_addresses_end & ~before_addresses;
    in_headers <= before_header_end;
  end
endmodule

`default_nettype wire
