// The `ip-checksum` block: verifies or fills the IPv4 header checksum, and that of
// TCP, UDP or compressed SCPS-TP with its pseudo-header.
//
// A checksum comes before the octets that it covers, so `fill` stores the packet
// and patches it on the way out. `verify` stores nothing but an empty last beat.
//
// Latency: 31 clocks from the last beat at 64 bits. Throughput: a beat a clock,
// with no gap between packets.
`default_nettype none

module pg_ip_checksum #(
    parameter int DATA_W = 64
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 s_axis_tvalid,
    output logic                s_axis_tready,
    input  wire  [  DATA_W-1:0] s_axis_tdata,
    input  wire  [DATA_W/8-1:0] s_axis_tkeep,
    input  wire                 s_axis_tlast,
    input  wire  [        31:0] s_axis_tuser,

    output logic                m_axis_tvalid,
    input  wire                 m_axis_tready,
    output logic [  DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic                m_axis_tlast,
    output logic [         7:0] m_axis_tuser
);
  localparam int W = DATA_W / 8;
  localparam int COUNT_W = $clog2(W) + 1;
  localparam int DEPTH = 2 ** $clog2(pg_pkg::MAX_STORED / W + 64);

  logic room, valid, last, unstorable, too_long, v6, malformed_ip, malformed_transport, udp_unchecked;
  logic [DATA_W-1:0] data;
  logic [COUNT_W-1:0] count;
  logic [7:0] offset, op, flags, ip_end, protocol, indirect, header_end;
  logic [15:0] segment_len;
  logic [W-1:0] in_ip, in_addresses, unused_in_headers;
  logic [78:0] unused;

  pg_ip_scan #(.DATA_W(DATA_W), .PACKET_OPS(2)) scan (
      .clk, .rst, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tkeep, .s_axis_tlast, .s_axis_tuser,
      .room, .valid, .first(unused[0]), .last, .data, .count, .offset, .length(unused[16:1]), .unstorable, .too_long,
      .op, .flags, .argument(unused[32:17]), .v6, .ip_end, .total(unused[48:33]), .segment_len,
      .ip_checksum(unused[64:49]), .protocol, .indirect, .malformed_ip, .header_end, .options_at(unused[72:65]),
      .options_len(unused[78:73]), .malformed_transport, .udp_unchecked, .in_ip, .in_addresses,
      .in_headers(unused_in_headers)
  );

  // Stage 1 finds the checksum field, and stage 2 the lanes to sum.

  logic [2:1] valids;
  logic fill1, tcp1, udp1, compressed1, mitre1, unknown1, refused1, last1;
  logic v6_1, malformed_ip1, malformed_transport1, unchecked1, too_long1, store1;
  logic [7:0] offset1, field1, field_end1, protocol1, indirect1;
  logic [W-1:0] in_ip1, in_addresses1, before_field, before_field_end, before_ip_field, before_ip_field_end;
  logic [DATA_W-1:0] data1, data2;
  logic [COUNT_W-1:0] count1;
  logic [15:0] segment_len2;

  logic fill2, v6_2, udp2, either2, unchecked2, last2;
  logic [7:0] field2, pseudo2, refusal2, outcome2;
  logic [W-1:0] header_lanes, segment_lanes;

  wire fill = op == pg_pkg::OP_FILL;
  wire tcp = protocol == pg_pkg::PROTOCOL_TCP;

  pg_lanes #(.DATA_W(DATA_W)) field_start (.offset(offset1), .limit(field1), .lanes(before_field));
  pg_lanes #(.DATA_W(DATA_W)) field_stop (.offset(offset1), .limit(field_end1), .lanes(before_field_end));
  pg_lanes #(.DATA_W(DATA_W)) ip_field_start (.offset(offset1), .limit(8'd10), .lanes(before_ip_field));
  pg_lanes #(.DATA_W(DATA_W)) ip_field_stop (.offset(offset1), .limit(8'd12), .lanes(before_ip_field_end));
  pg_delay #(.WIDTH(16), .CLOCKS(2)) length_to_2 (.clk, .in(segment_len), .out(segment_len2));

  always_ff @(posedge clk) begin
    valids <= rst ? '0 : {valids[1], valid};
    {last1, data1, offset1, v6_1, protocol1, indirect1} <= {last, data, offset, v6, protocol, indirect};
    {malformed_ip1, malformed_transport1, unchecked1} <= {malformed_ip, malformed_transport, udp_unchecked};
    {in_ip1, in_addresses1, too_long1} <= {in_ip, in_addresses, too_long};
    fill1 <= fill;
    tcp1 <= tcp;
    udp1 <= protocol == pg_pkg::PROTOCOL_UDP;
    compressed1 <= protocol == pg_pkg::PROTOCOL_COMPRESSED;
    mitre1 <= (flags & pg_pkg::FLAG_MITRE) != '0;
    unknown1 <= !(fill || op == pg_pkg::OP_VERIFY) || (flags & ~pg_pkg::FLAG_MITRE) != '0;
    refused1 <= fill && unstorable;
    field1 <= tcp ? ip_end + 8'd16 : header_end - 8'd2;
    field_end1 <= tcp ? ip_end + 8'd18 : header_end;
    store1 <= !rst && valid && (last || fill && !unstorable);
    count1 <= fill ? count : '0;

    {last2, data2, fill2, v6_2, udp2, unchecked2, field2} <= {last1, data1, fill1, v6_1, udp1, unchecked1, field1};
    either2 <= compressed1 && mitre1;
    pseudo2 <= compressed1 && mitre1 ? pg_pkg::PROTOCOL_TCP : protocol1;
    header_lanes <= in_ip1 & ~({W{fill1}} & before_ip_field_end & ~before_ip_field);
    segment_lanes <= in_addresses1 | ~in_ip1 & ~({W{fill1}} & before_field_end & ~before_field);

    if (too_long1) refusal2 <= pg_pkg::STATUS_TOO_LONG;
    else if (unknown1) refusal2 <= pg_pkg::STATUS_BAD_OPERATION;
    else if (refused1) refusal2 <= pg_pkg::STATUS_TOO_LONG;
    else refusal2 <= malformed_ip1 ? pg_pkg::STATUS_MALFORMED_IP : pg_pkg::STATUS_OK;

    if (indirect1 != pg_pkg::STATUS_OK) outcome2 <= indirect1;
    else if (!(tcp1 || udp1 || compressed1)) outcome2 <= pg_pkg::STATUS_OTHER_PROTOCOL;
    else outcome2 <= malformed_transport1 ? pg_pkg::STATUS_MALFORMED_TRANSPORT : pg_pkg::STATUS_OK;
  end

  logic summed, unused_summed, fill3, v6_3, udp3, either3, unchecked3;
  logic [7:0] field3, refusal3, outcome3;
  logic [15:0] header_sum, segment_sum;

  pg_sum #(.OCTETS(W), .SIDE_W(16)) header (
      .clk, .rst, .in_valid(valids[2]), .in_last(last2), .in_data(data2), .in_lanes(header_lanes), .in_extra(32'd0),
      .in_side({refusal2, outcome2}), .out_valid(unused_summed), .out_sum(header_sum), .out_side({refusal3, outcome3})
  );
  pg_sum #(.OCTETS(W), .SIDE_W(13)) segment (
      .clk, .rst, .in_valid(valids[2]), .in_last(last2), .in_data(data2), .in_lanes(segment_lanes),
      .in_extra({8'd0, pseudo2, segment_len2}), .in_side({fill2, v6_2, udp2, either2, unchecked2, field2}),
      .out_valid(summed), .out_sum(segment_sum), .out_side({fill3, v6_3, udp3, either3, unchecked3, field3})
  );

  // Stage 4 reads the sums, and stage 5 gives the status.

  logic [5:4] judged;
  logic bad_header4, bad_segment4, unchecked4, refused4, skipped4, udp_zero4;
  logic [1:0] enable4, enable5;
  logic [7:0] field4, field5, field_next5, refusal4, outcome4, status5;
  logic [15:0] header4, header5, segment4, segment5;

  always_ff @(posedge clk) begin
    judged <= rst ? '0 : {judged[4], summed};
    {field4, refusal4, outcome4} <= {field3, refusal3, outcome3};
    refused4 <= refusal3 != pg_pkg::STATUS_OK;
    skipped4 <= outcome3 != pg_pkg::STATUS_OK;
    bad_header4 <= !fill3 && !v6_3 && header_sum != 16'hffff;
    // RFC 8200 8.1: UDP over IPv6 must have a checksum.
    bad_segment4 <= !fill3 && (unchecked3 || segment_sum != 16'hffff && !(either3 && segment_sum == pg_pkg::SUM_IF_105));
    unchecked4 <= !fill3 && unchecked3 && !v6_3;
    enable4 <= {fill3 && !v6_3, fill3 && outcome3 == pg_pkg::STATUS_OK};
    header4 <= ~header_sum;
    segment4 <= field3[0] ? ~{segment_sum[7:0], segment_sum[15:8]} : ~segment_sum;  // RFC 1071 2(B)
    udp_zero4 <= udp3 && segment_sum == 16'hffff;

    {enable5, field5, header5} <= {enable4, field4, header4};
    field_next5 <= field4 + 8'd1;
    segment5 <= udp_zero4 ? 16'hffff : segment4;  // RFC 768: zero would mean that there is none
    if (refused4) status5 <= refusal4;
    else if (bad_header4) status5 <= pg_pkg::STATUS_BAD_IP_CHECKSUM;
    else if (skipped4) status5 <= outcome4;
    else if (unchecked4) status5 <= pg_pkg::STATUS_NO_CHECKSUM;
    else status5 <= bad_segment4 ? pg_pkg::STATUS_BAD_CHECKSUM : pg_pkg::STATUS_OK;
  end

  // Every result has a beat in the store, so the store fills first.

  logic stored_valid, stored_ready, stored_last, result_valid, done, unused_room;
  logic [DATA_W-1:0] stored_data;
  logic [COUNT_W-1:0] stored_count;
  logic [1:0] enable;
  logic [15:0] fields;
  logic [31:0] checksums;
  logic [7:0] status;

  pg_fifo #(.WIDTH(DATA_W + COUNT_W + 1), .DEPTH(DEPTH), .SLACK(14)) store (
      .clk, .rst, .push(store1), .in({last1, count1, data1}), .room,
      .valid(stored_valid), .ready(stored_ready), .out({stored_last, stored_count, stored_data})
  );
  pg_fifo #(.WIDTH(58), .DEPTH(DEPTH)) results (
      .clk, .rst, .push(judged[5]), .in({enable5, field5, field_next5, header5, segment5, status5}), .room(unused_room),
      .valid(result_valid), .ready(done), .out({enable, fields, checksums, status})
  );
  pg_patch #(.DATA_W(DATA_W), .PATCHES(4)) patch (
      .clk, .rst, .in_valid(stored_valid), .in_ready(stored_ready), .in_last(stored_last), .in_data(stored_data),
      .in_count(stored_count), .patch_valid(result_valid), .patch_enable({{2{enable[1]}}, {2{enable[0]}}}),
      .patch_at({8'd10, 8'd11, fields}), .patch_value(checksums), .status_valid(1'b1), .status, .done,
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tkeep, .m_axis_tlast, .m_axis_tuser
  );
endmodule

`default_nettype wire
