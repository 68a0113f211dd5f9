// Works out the octets that change with a new transport header: the IP length,
// protocol and header checksum, and the transport checksum.
//
// The user data is never summed. Its sum is taken to be whatever made the old
// checksum right (RFC 1624), so a damaged packet stays damaged. The `old` inputs,
// which are pg_header_front's, count while `old_ready` is high.
//
// Latency: 14 clocks at 64 bits. Throughput: a beat a clock.
`default_nettype none

module pg_header_seal #(
    parameter  int DATA_W     = 64,
    parameter  bit DECOMPRESS = 1'b0,
    localparam int COUNT_W    = $clog2(DATA_W / 8) + 1
) (
    input  wire                clk,
    input  wire                rst,

    input  wire                valid,
    input  wire                last,
    input  wire  [ DATA_W-1:0] data,     // zeros stand for the checksum
    input  wire  [COUNT_W-1:0] count,
    input  wire                was_105,  // `old_sum` has 6 where the sender had 105

    output logic               old_ready,
    input  wire                old_v6,
    input  wire                old_mitre,
    input  wire                old_odd,
    input  wire  [        7:0] old_ip_end,
    input  wire  [       15:0] old_total,
    input  wire  [       15:0] old_bare_len,
    input  wire  [       15:0] old_ip_checksum,
    input  wire  [       15:0] old_sum,
    input  wire  [       15:0] old_addresses,

    output logic               patch_valid,
    output logic               converted,
    output logic               v6,
    output logic [       15:0] length,       // for the IP header's length field
    output logic [       15:0] ip_checksum,
    output logic [        7:0] checksum_at,
    output logic [       15:0] checksum
);
  localparam int W = DATA_W / 8;
  localparam logic [7:0] OLD = DECOMPRESS ? pg_pkg::PROTOCOL_COMPRESSED : pg_pkg::PROTOCOL_TCP;
  localparam logic [7:0] NEW = DECOMPRESS ? pg_pkg::PROTOCOL_TCP : pg_pkg::PROTOCOL_COMPRESSED;
  localparam logic [16:0] PROTOCOL_CHANGE = {9'd0, NEW} + {9'h0ff, ~OLD};

  // RFC 1071 2(B): a sum that moves by an odd distance has its octets swapped.
  function automatic logic [15:0] moved(input logic odd, input logic [15:0] sum);
    moved = odd ? {sum[7:0], sum[15:8]} : sum;
  endfunction

  logic [6:0] so_far, header_len;
  logic [15:0] header_sum;
  logic summed_105;
  wire [6:0] grown = so_far + 7'(count);

  pg_sum #(.OCTETS(W), .SIDE_W(8)) header (
      .clk, .rst, .in_valid(valid), .in_last(last), .in_data(data), .in_lanes(~({W{1'b1}} << count)), .in_extra(32'd0),
      .in_side({was_105, grown}), .out_valid(old_ready), .out_sum(header_sum), .out_side({summed_105, header_len})
  );

  logic [5:1] valids;
  logic v6_1, v6_2, converted1, converted2;
  logic [7:0] ip_end1, pseudo1, pseudo2, field1, checksum_at2;
  logic [15:0] total1, total2, segment_len2, length3, ip_sum, segment_sum;
  logic [16:0] headers1, user_data1, kept1, pseudo3;
  logic [17:0] segment2, segment3, ip2;
  logic [18:0] segment4, ip3, ip4;

  always_ff @(posedge clk) begin
    if (valid) so_far <= last ? '0 : grown;
    valids <= {valids[4:1], old_ready};
    patch_valid <= valids[5];

    {v6_1, ip_end1} <= {old_v6, old_ip_end};
    converted1 <= header_len != '0;
    field1 <= DECOMPRESS ? 8'd16 : {1'b0, header_len} - 8'd2;
    pseudo1 <= old_mitre ? pg_pkg::PROTOCOL_TCP : NEW;
    total1 <= old_bare_len + 16'(header_len);
    headers1 <= {1'b0, header_sum} + {1'b0, old_addresses};
    user_data1 <= {1'b0, moved(old_odd, ~old_sum)} + {1'b0, summed_105 ? moved(old_odd, pg_pkg::SUM_IF_105) : 16'd0};
    kept1 <= {1'b0, ~old_ip_checksum} + {1'b0, ~old_total};

    {v6_2, converted2, total2, pseudo2} <= {v6_1, converted1, total1, pseudo1};
    checksum_at2 <= ip_end1 + field1;
    segment_len2 <= total1 - 16'(ip_end1);
    segment2 <= {1'b0, headers1} + {1'b0, user_data1};
    ip2 <= {1'b0, kept1} + {1'b0, PROTOCOL_CHANGE};

    length3 <= v6_2 ? segment_len2 : total2;
    pseudo3 <= {1'b0, segment_len2} + 17'(pseudo2);
    segment3 <= segment2;
    ip3 <= {1'b0, ip2} + 19'(total2);

    segment4 <= {1'b0, segment3} + 19'(pseudo3);
    ip4 <= ip3;
    if (rst) {so_far, valids, patch_valid} <= '0;
  end

  pg_fold ip_fold (.clk, .total(32'(ip4)), .sum(ip_sum));
  pg_fold segment_fold (.clk, .total(32'(segment4)), .sum(segment_sum));
  pg_delay #(.WIDTH(10), .CLOCKS(4)) to_6 (.clk, .in({converted2, v6_2, checksum_at2}), .out({converted, v6, checksum_at}));
  pg_delay #(.WIDTH(16), .CLOCKS(3)) length_to_6 (.clk, .in(length3), .out(length));
  assign ip_checksum = ~ip_sum;
  assign checksum = ~segment_sum;
endmodule

`default_nettype wire
