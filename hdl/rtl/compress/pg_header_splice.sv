// Puts a new transport header in the place of a packet's own. An empty header
// leaves the packet as it is. The `body` tags are pg_header_front's.
//
// Latency: 6 clocks. Throughput: a beat a clock. The old header's beats are dropped
// while the new one's are sent, and a beat that holds both IP header and user data
// is sent twice.
`default_nettype none

module pg_header_splice #(
    parameter  int DATA_W  = 64,
    localparam int COUNT_W = $clog2(DATA_W / 8) + 1
) (
    input  wire                clk,
    input  wire                rst,

    input  wire                body_valid,
    output logic               body_ready,
    input  wire                body_last,
    input  wire  [ DATA_W-1:0] body_data,
    input  wire  [COUNT_W-1:0] body_count,
    input  wire                body_ip_ends,
    input  wire  [COUNT_W-1:0] body_ip_count,
    input  wire                body_early,
    input  wire  [COUNT_W-1:0] body_skip,

    input  wire                header_valid,
    output logic               header_ready,
    input  wire                header_last,
    input  wire                header_empty,
    input  wire  [ DATA_W-1:0] header_data,
    input  wire  [COUNT_W-1:0] header_count,

    input  wire                room,
    output logic               out_valid,
    output logic               out_last,
    output logic [ DATA_W-1:0] out_data,
    output logic [COUNT_W-1:0] out_count
);
  logic in_ip, in_header, in_payload;  // one-hot

  wire send_ip = in_ip && room && header_valid && body_valid;
  wire send_header = in_header && room && header_valid;
  wire send_payload = in_payload && room && body_valid && !body_early;
  wire ip_done = send_ip && !header_empty && body_ip_ends;
  wire header_done = send_header && header_last;
  wire payload_done = send_payload && body_last;

  assign body_ready = in_ip ? room && header_valid && (header_empty || !body_ip_ends) : body_early || in_payload && room;
  assign header_ready = room && (in_header || in_ip && header_empty && body_valid && body_last);

  logic piece_valid, piece_last, unused_side;
  logic [DATA_W-1:0] piece;
  logic [COUNT_W-1:0] piece_from, piece_to;

  always_ff @(posedge clk) begin
    in_ip <= in_ip && !ip_done || payload_done;
    in_header <= in_header && !header_done || ip_done;
    in_payload <= in_payload && !payload_done || header_done;

    piece_valid <= send_ip || send_header || send_payload;
    piece_last <= body_last && (in_payload || in_ip && header_empty);
    piece <= in_header ? header_data : body_data;
    piece_from <= in_payload ? body_skip : '0;
    piece_to <= in_header ? header_count : in_ip && !header_empty ? body_ip_count : body_count;
    if (rst) {in_ip, in_header, in_payload, piece_valid} <= 4'b1000;
  end

  pg_packer #(.OCTETS(DATA_W / 8)) packer (
      .clk, .rst, .in_valid(piece_valid), .in_last(piece_last), .in_data(piece), .in_from(piece_from), .in_to(piece_to),
      .in_side(1'b0), .out_valid, .out_last, .out_data, .out_count, .out_side(unused_side)
  );
endmodule

`default_nettype wire
