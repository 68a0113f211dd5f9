// The part of pg_ip_scan that measures a transport header: compressed SCPS-TP,
// UDP, or else TCP. Signals carry the number of that pipeline's stage.
`default_nettype none

module pg_transport_scan #(
    parameter int DATA_W = 64
) (
    input  wire               clk,

    input  wire               valid4,
    input  wire               first4,
    input  wire  [DATA_W-1:0] data4,
    input  wire  [       7:0] offset4,
    input  wire  [       3:0] words4,     // the IP header's length, in 32-bit words
    input  wire  [       3:0] words6,
    input  wire  [       7:0] protocol6,
    input  wire  [      15:0] segment7,   // the transport length that the IP header claims
    input  wire               valid8,
    input  wire               first8,
    input  wire  [DATA_W-1:0] data8,
    input  wire  [       7:0] offset8,

    output logic [       7:0] header_end12,
    output logic [       7:0] options_at12,
    output logic [       5:0] options_len12,
    output logic              invalid12,
    output logic              unchecked12
);
  logic [103:0] header;
  pg_capture #(.DATA_W(DATA_W), .OCTETS(13)) start (
      .clk, .valid(valid4), .first(first4), .data(data4), .offset(offset4), .at({2'b00, words4, 2'b00}), .field(header)
  );

  // SCPS-TP table 3-2. The second octet of the bit-vector is there only with More.
  wire more, ts1, ts2, rb, snack, unused_push, s, a, opts, pad, urg;
  assign {more, ts1, ts2, rb, snack, unused_push, s, a} = header[95:88];
  assign {opts, pad, urg} = more ? header[87:85] : 3'b000;
  wire [15:0] udp_length = header[71:56], udp_checksum = header[55:40];
  wire [3:0] data_offset = header[7:4];
  wire unused = ^{header[103:96], header[84:72], header[39:8], header[3:0]};

  logic compressed7, udp7, opts7, pad7, orphan7, unchecked7, short7;
  logic [2:0] long_fields7, short_fields7;
  logic [3:0] words7, option_words7;
  logic [5:0] space7;
  logic [15:0] udp_length7;

  logic compressed8, opts8, pad8, invalid8, unchecked8;
  logic [7:0] count_at8, plain_options8;
  logic [5:0] space8, plain_len8;

  always_ff @(posedge clk) begin
    compressed7 <= protocol6 == pg_pkg::PROTOCOL_COMPRESSED;
    udp7 <= protocol6 == pg_pkg::PROTOCOL_UDP;
    words7 <= words6;
    long_fields7 <= 3'(a) + 3'(s) + 3'(snack) + 3'(ts1) + 3'(ts2);  // of four octets; A's window counts below
    short_fields7 <= {urg || a, urg == a, more};  // ID, bit-vector, urgent pointer and window
    space7 <= 6'd40 - (ts1 ? 6'd10 : 6'd0) - (snack ? 6'd6 : 6'd0) - (rb ? 6'd2 : 6'd0);
    {opts7, pad7, orphan7} <= {opts, pad, ts2 && !ts1};
    short7 <= data_offset < 4'd5;
    option_words7 <= data_offset < 4'd5 ? 4'd0 : data_offset - 4'd5;
    udp_length7 <= udp_length;
    unchecked7 <= udp_checksum == '0;

    {compressed8, opts8, pad8, space8} <= {compressed7, opts7, pad7, space7};
    count_at8 <= {1'b0, 5'(words7) + 5'(long_fields7) + 5'(short_fields7[2]), short_fields7[1:0]};
    plain_options8 <= {6'(words7) + (udp7 ? 6'd2 : 6'd5), 2'b00};
    plain_len8 <= {udp7 ? 4'd0 : option_words7, 2'b00};
    invalid8 <= compressed7 ? orphan7 : udp7 ? udp_length7 != segment7 : short7;
    unchecked8 <= udp7 && unchecked7;
  end

  // 3.6.2.10: the uncompressed options start with their length.
  logic [7:0] option_count;
  pg_capture #(.DATA_W(DATA_W), .OCTETS(1)) options (
      .clk, .valid(valid8), .first(first8), .data(data8), .offset(offset8), .at(count_at8), .field(option_count)
  );

  logic compressed10, opts10, pad10, invalid10, invalid11, crowded11;
  logic [7:0] count_at10, plain_options10, options_at11, empty_end11;
  logic [5:0] space10, plain_len10, options_len11;

  pg_delay #(.WIDTH(32), .CLOCKS(2)) to_10 (
      .clk, .in({compressed8, opts8, pad8, invalid8, count_at8, plain_options8, space8, plain_len8}),
      .out({compressed10, opts10, pad10, invalid10, count_at10, plain_options10, space10, plain_len10})
  );
  pg_delay #(.WIDTH(1), .CLOCKS(4)) unchecked_to_12 (.clk, .in(unchecked8), .out(unchecked12));

  always_ff @(posedge clk) begin
    invalid11 <= invalid10;
    crowded11 <= compressed10 && opts10 && option_count > {2'b00, space10};
    options_len11 <= !compressed10 ? plain_len10 : opts10 ? option_count[5:0] : 6'd0;
    options_at11 <= compressed10 ? count_at10 + 8'd1 : plain_options10;
    empty_end11 <= compressed10 ? count_at10 + {5'd0, opts10 && pad10, !(opts10 && pad10), opts10 ^ pad10} : plain_options10;

    header_end12 <= empty_end11 + {2'b00, options_len11};
    options_at12 <= options_at11;
    options_len12 <= crowded11 ? 6'd0 : options_len11;
    invalid12 <= invalid11 || crowded11;
  end
endmodule

`default_nettype wire
