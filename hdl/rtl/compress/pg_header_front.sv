// The input side of pg_header_convert. It splits each request four ways:
//
//   body     every beat, tagged with where the headers end
//   head     the transport header, as soon as it has passed
//   old      the sums and lengths that the new checksums derive from
//   verdict  whether the length and checksums were right, after the last beat
//
// Signals carry the number of their stage after pg_ip_scan.
//
// Latency: 15 clocks for `body` and `head`. Throughput: a beat a clock.
`default_nettype none

module pg_header_front #(
    parameter  int DATA_W     = 64,
    parameter  bit DECOMPRESS = 1'b0,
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

    output logic                body_valid,
    output logic                body_last,
    output logic [  DATA_W-1:0] body_data,
    output logic [ COUNT_W-1:0] body_count,
    output logic                body_ip_ends,   // the IP header ends in or before this beat
    output logic [ COUNT_W-1:0] body_ip_count,  // its octets in this beat, up to that one
    output logic                body_early,     // the transport header ends in a later beat
    output logic [ COUNT_W-1:0] body_skip,      // otherwise, the octets before the user data

    output logic                head_valid,
    output logic [       215:0] head,           // first octet on top
    output logic [       319:0] options,
    output logic [         5:0] options_len,
    output logic [         7:0] op,
    output logic [         7:0] flags,
    output logic [        15:0] argument,
    output logic [         7:0] hindrance,      // why there is no header to convert, or OK
    output logic                compressed,
    output logic                storable,
    output logic                has_payload,
    output logic [        15:0] bare_len,       // the packet's length without its transport header

    output logic                old_valid,
    output logic                old_v6,
    output logic                old_mitre,
    output logic                old_odd,        // the transport header's length is odd
    output logic [         7:0] old_ip_end,
    output logic [        15:0] old_total,
    output logic [        15:0] old_bare_len,
    output logic [        15:0] old_ip_checksum,
    output logic [        15:0] old_sum,        // of the transport header and the pseudo-header
    output logic [        15:0] old_addresses,  // their sum, if `old_sum` includes them

    output logic                verdict_valid,
    output logic                too_long,
    output logic                bad_length,
    output logic                bad_header,     // the IPv4 header checksum is wrong
    output logic                sum_good,
    output logic                sum_105         // it would be good with 105 in the place of 6
);
  localparam int W = DATA_W / 8;
  localparam int LANE_W = COUNT_W - 1;
  localparam logic [15:0] OPEN_LEN = 16'(pg_pkg::COMPRESS_OPEN_REQUEST_LEN);

  logic valid0, first0, last0, too_long0, v6_0, malformed_ip0, malformed0;
  logic [DATA_W-1:0] data0;
  logic [COUNT_W-1:0] count0;
  logic [7:0] offset0, op0, flags0, ip_end0, protocol0, indirect0, header_end0, options_at0;
  logic [15:0] length0, argument0, total0, segment_len0, ip_checksum0;
  logic [5:0] options_len0;
  logic [W-1:0] in_ip0, in_addresses0, in_headers0;
  logic [1:0] unused;

  pg_ip_scan #(.DATA_W(DATA_W), .PACKET_OPS(1)) scan (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid(valid0), .first(first0), .last(last0), .data(data0), .count(count0), .offset(offset0),
      .length(length0), .unstorable(unused[0]), .too_long(too_long0), .op(op0), .flags(flags0), .argument(argument0),
      .v6(v6_0), .ip_end(ip_end0), .total(total0), .segment_len(segment_len0), .ip_checksum(ip_checksum0),
      .protocol(protocol0), .indirect(indirect0), .malformed_ip(malformed_ip0), .header_end(header_end0),
      .options_at(options_at0), .options_len(options_len0), .malformed_transport(malformed0),
      .udp_unchecked(unused[1]), .in_ip(in_ip0), .in_addresses(in_addresses0), .in_headers(in_headers0)
  );

  pg_capture #(.DATA_W(DATA_W), .OCTETS(27)) fixed_part (
      .clk, .valid(valid0), .first(first0), .data(data0), .offset(offset0), .at(ip_end0), .field(head)
  );
  pg_capture #(.DATA_W(DATA_W), .OCTETS(40)) option_part (
      .clk, .valid(valid0), .first(first0), .data(data0), .offset(offset0), .at(options_at0), .field(options)
  );

  function automatic logic ends_by(input logic [7:0] limit, input logic [7-LANE_W:0] beat);
    ends_by = limit[LANE_W-1:0] == '0 ? {1'b0, limit[7:LANE_W]} <= {1'b0, beat} + 1'b1 : limit[7:LANE_W] <= beat;
  endfunction

  function automatic logic [COUNT_W-1:0] in_last_beat(input logic [LANE_W-1:0] limit);
    in_last_beat = {limit == '0, limit};
  endfunction

  logic valid1, last1, packet1, tcp1, compressed1, mitre1, reached1, ip_ends1, short1, excess1, malformed1, bad_length1;
  logic [COUNT_W-1:0] count1;
  logic [7:0] ip_end1, header_end1, header_len1, indirect1;
  logic [15:0] total1;
  logic past, overrun;  // the packet has passed its headers; the length that it claims

  logic valid2, in_head2, bad_length2, too_long2, v6_2, odd2;
  logic [7:0] ip_end2, pseudo2;
  logic [15:0] total2, segment_len2, ip_checksum2;
  logic [W-1:0] in_ip2, in_addresses2, in_headers2;

  wire head_ends1 = !past && (last1 || reached1);
  wire wanted1 = packet1 && !overrun;

  pg_delay #(.WIDTH(DATA_W), .CLOCKS(2)) data_to_2 (.clk, .in(data0), .out(body_data));
  pg_delay #(.WIDTH(3 * W), .CLOCKS(2)) lanes_to_2 (
      .clk, .in({in_ip0, in_addresses0, in_headers0}), .out({in_ip2, in_addresses2, in_headers2})
  );
  pg_delay #(.WIDTH(32), .CLOCKS(2)) user_to_2 (.clk, .in({op0, flags0, argument0}), .out({op, flags, argument}));
  pg_delay #(.WIDTH(40), .CLOCKS(2)) fields_to_2 (
      .clk, .in({segment_len0, ip_checksum0, options_len0, too_long0, v6_0}),
      .out({segment_len2, ip_checksum2, options_len, too_long2, v6_2})
  );

  always_ff @(posedge clk) begin
    {valid1, last1, count1, malformed1, indirect1} <= {valid0, last0, count0, malformed0, indirect0};
    {ip_end1, header_end1, total1} <= {ip_end0, header_end0, total0};
    packet1 <= op0 == pg_pkg::OP_PACKET;
    tcp1 <= protocol0 == pg_pkg::PROTOCOL_TCP;
    compressed1 <= DECOMPRESS && protocol0 == pg_pkg::PROTOCOL_COMPRESSED;
    mitre1 <= (flags0 & pg_pkg::FLAG_MITRE) != '0;
    reached1 <= ends_by(header_end0, offset0[7:LANE_W]);
    ip_ends1 <= ends_by(ip_end0, offset0[7:LANE_W]);
    short1 <= length0[7:0] < header_end0;
    excess1 <= too_long0 || length0 > total0;
    header_len1 <= header_end0 - ip_end0;
    bad_length1 <= op0 == pg_pkg::OP_PACKET ? malformed_ip0 : length0 != (op0 == pg_pkg::OP_OPEN ? OPEN_LEN : 16'd0);

    if (valid1) begin
      past <= !last1 && (past || reached1);
      overrun <= !last1 && (overrun || excess1);
    end

    // Nothing past the claimed length is kept, so a held packet always fits.
    body_valid <= valid1 && (last1 || wanted1);
    body_last <= last1;
    body_count <= wanted1 ? count1 : '0;
    body_ip_ends <= ip_ends1;
    body_ip_count <= ip_ends1 ? in_last_beat(ip_end1[LANE_W-1:0]) : COUNT_W'(W);
    body_early <= !past && !head_ends1;
    body_skip <= past ? '0 : in_last_beat(header_end1[LANE_W-1:0]);

    head_valid <= valid1 && head_ends1;
    compressed <= compressed1;
    storable <= total1 <= 16'(pg_pkg::MAX_STORED);
    has_payload <= total1 != {8'd0, header_end1};
    bare_len <= total1 - {8'd0, header_len1};
    if (indirect1 != pg_pkg::STATUS_OK) hindrance <= indirect1;
    else if (!tcp1 && !compressed1) hindrance <= pg_pkg::STATUS_OTHER_PROTOCOL;
    else hindrance <= malformed1 || short1 ? pg_pkg::STATUS_MALFORMED_TRANSPORT : pg_pkg::STATUS_OK;

    {valid2, bad_length2, ip_end2, total2, odd2} <= {valid1, bad_length1, ip_end1, total1, header_len1[0]};
    in_head2 <= valid1 && !past;
    pseudo2 <= compressed1 && !mitre1 ? pg_pkg::PROTOCOL_COMPRESSED : pg_pkg::PROTOCOL_TCP;
    if (rst) {valid1, past, overrun, body_valid, head_valid, valid2, in_head2} <= '0;
  end

  // The addresses cancel between the old checksum and the new, unless the user data
  // moves by an odd distance. Only a compressed header can be odd.

  wire [31:0] pseudo_header = {8'd0, pseudo2, segment_len2};

  pg_sum #(.OCTETS(W), .SIDE_W(59)) old_header (
      .clk, .rst, .in_valid(in_head2), .in_last(head_valid), .in_data(body_data),
      .in_lanes(in_headers2 & ~in_ip2 | (DECOMPRESS ? in_addresses2 : '0)), .in_extra(pseudo_header),
      .in_side({v6_2, (flags & pg_pkg::FLAG_MITRE) != '0, DECOMPRESS && odd2, ip_end2, total2, bare_len, ip_checksum2}),
      .out_valid(old_valid), .out_sum(old_sum),
      .out_side({old_v6, old_mitre, old_odd, old_ip_end, old_total, old_bare_len, old_ip_checksum})
  );

  if (DECOMPRESS) begin : g_addresses
    logic unused_valid, unused_side;
    pg_sum #(.OCTETS(W)) addresses (
        .clk, .rst, .in_valid(in_head2), .in_last(head_valid), .in_data(body_data), .in_lanes(in_addresses2),
        .in_extra(32'd0), .in_side(1'b0), .out_valid(unused_valid), .out_sum(old_addresses), .out_side(unused_side)
    );
  end else begin : g_no_addresses
    assign old_addresses = '0;
  end

  logic summed, unused_summed, v6_3, too_long3, bad_length3;
  logic [15:0] header_sum, segment_sum;

  pg_sum #(.OCTETS(W)) ip_header (
      .clk, .rst, .in_valid(valid2), .in_last(body_last), .in_data(body_data), .in_lanes(in_ip2), .in_extra(32'd0),
      .in_side(v6_2), .out_valid(unused_summed), .out_sum(header_sum), .out_side(v6_3)
  );
  pg_sum #(.OCTETS(W), .SIDE_W(2)) segment (
      .clk, .rst, .in_valid(valid2), .in_last(body_last), .in_data(body_data), .in_lanes(in_addresses2 | ~in_ip2),
      .in_extra(pseudo_header), .in_side({too_long2, bad_length2}), .out_valid(summed), .out_sum(segment_sum),
      .out_side({too_long3, bad_length3})
  );

  always_ff @(posedge clk) begin
    verdict_valid <= !rst && summed;
    {too_long, bad_length} <= {too_long3, bad_length3};
    bad_header <= !v6_3 && header_sum != 16'hffff;
    sum_good <= segment_sum == 16'hffff;
    sum_105 <= segment_sum == pg_pkg::SUM_IF_105;
  end
endmodule

`default_nettype wire
