// Pairs a core's answers with their requests, and sends the block contract's responses.
//
// A core that gives one checksum of an IP packet gets the rest of its response from the request.
// Nothing else is added to an answer, and the adapter works out no checksum.
`default_nettype none

module pg_adapter_response #(
    parameter int DATA_W = 64,
    parameter int OCTETS = 131072,         // room for requests
    parameter int ANSWER_OCTETS = 131072,  // and for answers
    parameter int LANES = 2,               // of an answer's beat
    parameter int SKIP = 0,                // octets of an answer before what counts
    parameter bit CHECKSUM = 1'b0,         // only two octets count
    parameter bit SWAPPED = 1'b0,          // and they come in the other order
    parameter bit SUM = 1'b0,              // and are not complemented
    parameter bit READY_FIRST = 1'b0,      // the core's valid may wait for its ready
    parameter bit IP = 1'b0,               // the block is ip-checksum
    parameter bit TRANSPORT = 1'b0,        // the checksum is TCP's or UDP's, and not IPv4's
    parameter logic [7:0] SUCCESS = 8'd0,  // the status when the core has no complaint
    parameter logic [7:0] OP_VERIFY = 8'd0,
    parameter logic [7:0] BAD_IP_CHECKSUM = 8'd0,
    parameter logic [7:0] BAD_CHECKSUM = 8'd0
) (
    input  wire                 clk,
    input  wire                 rst,

    output wire                 room,     // for another beat of a request
    input  wire                 s_axis_tvalid,
    input  wire                 s_axis_tready,
    input  wire                 s_axis_tlast,
    input  wire [   DATA_W-1:0] s_axis_tdata,
    input  wire [ DATA_W/8-1:0] s_axis_tkeep,
    input  wire [         31:0] s_axis_tuser,

    output wire                 ready,    // for the core's result
    input  wire                 stalled,  // the last clock left a beat of it waiting
    input  wire                 push,
    input  wire [  8*LANES-1:0] push_data,
    input  wire [    LANES-1:0] push_keep,
    input  wire                 push_last,
    input  wire [          7:0] push_status,

    output wire                 m_axis_tvalid,
    input  wire                 m_axis_tready,
    output wire                 m_axis_tlast,
    output wire [   DATA_W-1:0] m_axis_tdata,
    output wire [ DATA_W/8-1:0] m_axis_tkeep,
    output wire [          7:0] m_axis_tuser
);
  localparam int BUS_LANES = DATA_W / 8;
  localparam int IN_FLIGHT = 2048;  // requests; more than a core's queues are likely to hold
  localparam int CHECKSUM_OCTETS = 2;

  // Offsets and sizes in an IP packet (RFC 791, 8200, 9293 and 768).
  localparam int V4_PROTOCOL = 9, V4_CHECKSUM = 10;
  localparam int V6_NEXT_HEADER = 6, V6_OCTETS = 40;
  localparam int TCP_CHECKSUM = 16, UDP_CHECKSUM = 6;
  localparam logic [7:0] UDP = 8'd17;

  typedef struct packed {
    logic [7:0] op;
    logic all_zero;  // in its octets and its argument
  } request_t;

  request_t so_far, arriving, request;
  logic [BUS_LANES-1:0] lane_is_zero;
  logic in_request, request_whole, answer_whole, answer_room;
  logic signed [31:0] request_length, answer_length;
  logic [DATA_W-1:0] request_octets;
  logic [DATA_W+7:0] answer_octets;  // a checksum fits, even on a bus of one octet
  logic [8*(V4_PROTOCOL+1)-1:0] ip_header;
  logic [7:0] status;
  int sent = 0;

  wire unused_filling;
  wire [7:0] unused_head;
  wire unused_bits = &{s_axis_tuser, answer_octets, ip_header};

  for (genvar lane = 0; lane < BUS_LANES; lane++) begin : g_zero
    assign lane_is_zero[lane] = !s_axis_tkeep[lane] || s_axis_tdata[8*lane+:8] == 8'd0;
  end

  wire [7:0] arriving_op = in_request ? so_far.op : s_axis_tuser[31:24];
  wire zero_so_far = in_request ? so_far.all_zero : s_axis_tuser[15:0] == 16'd0;
  assign arriving = {arriving_op, zero_so_far && &lane_is_zero};
  wire s_axis_taken = s_axis_tvalid && s_axis_tready;
  always @(posedge clk) if (s_axis_taken) so_far <= arriving;

  wire pop = m_axis_tvalid && m_axis_tready && m_axis_tlast;

  pg_adapter_packets #(
      .IN_LANES(BUS_LANES),
      .OUT_LANES(BUS_LANES),
      .HEAD_OCTETS(V4_PROTOCOL + 1),
      .TAG_W($bits(request_t)),
      .OCTETS(OCTETS),
      .PACKETS(IN_FLIGHT)
  ) requests (
      .clk, .rst,
      .room, .push(s_axis_taken), .in_data(s_axis_tdata), .in_keep(s_axis_tkeep), .in_last(s_axis_tlast),
      .in_tag(arriving), .filling(in_request),
      .whole(request_whole), .length(request_length), .tag(request), .head(ip_header), .at(sent), .data(request_octets), .pop
  );

  pg_adapter_packets #(
      .IN_LANES(LANES),
      .OUT_LANES(BUS_LANES + 1),
      .TAG_W(8),
      .OCTETS(ANSWER_OCTETS),
      .PACKETS(2 * IN_FLIGHT)
  ) answers (
      .clk, .rst,
      .room(answer_room), .push, .in_data(push_data), .in_keep(push_keep), .in_last(push_last),
      .in_tag(push_status), .filling(unused_filling),
      .whole(answer_whole), .length(answer_length), .tag(status), .head(unused_head),
      .at(CHECKSUM ? SKIP : SKIP + sent), .data(answer_octets), .pop
  );

  // The bench's stalls reach the core. A bench may also wait for valid, and then the core is let
  // go once it has shown a beat. One that needs to see ready first gets it on every fourth clock.
  logic [1:0] phase = '0;
  always @(posedge clk) phase <= phase + 1'b1;
  wire lets_go = stalled || READY_FIRST && phase == '0;
  assign ready = answer_room && (m_axis_tready || !m_axis_tvalid && lets_go);

  wire is_v6 = ip_header[7:4] == 4'd6;
  wire [7:0] protocol = is_v6 ? ip_header[8*V6_NEXT_HEADER+:8] : ip_header[8*V4_PROTOCOL+:8];
  wire is_udp = IP && TRANSPORT && protocol == UDP;
  wire signed [31:0] transport_at = is_v6 ? V6_OCTETS : 4 * 32'(ip_header[3:0]);
  wire signed [31:0] field_at = !IP ? 0 : !TRANSPORT ? V4_CHECKSUM : transport_at + (is_udp ? UDP_CHECKSUM : TCP_CHECKSUM);

  // A sum of zero has two forms. Either becomes the one checksum that is right for a zero sum.
  wire [15:0] number = SWAPPED ? answer_octets[15:0] : {answer_octets[7:0], answer_octets[15:8]};
  wire sum_is_zero = number == 16'h0000 || number == 16'hffff;
  wire [15:0] checksum_of_zero = request.all_zero || is_udp ? 16'hffff : 16'h0000;
  wire [15:0] checksum = !SUM ? number : sum_is_zero ? checksum_of_zero : ~number;

  wire verifies = IP && request.op == OP_VERIFY;
  wire signed [31:0] counted = answer_length - SKIP;
  wire says_nothing = verifies || counted < (CHECKSUM ? CHECKSUM_OCTETS : 0);
  wire signed [31:0] length = says_nothing ? 0 : !CHECKSUM ? counted : IP ? request_length : CHECKSUM_OCTETS;

  // A core that also verifies has a right to complain of the checksum that it is to fill in.
  wire excused = IP && !verifies && (status == BAD_IP_CHECKSUM || status == BAD_CHECKSUM);

  assign m_axis_tvalid = request_whole && answer_whole;
  assign m_axis_tlast = sent + BUS_LANES >= length;
  assign m_axis_tuser = excused || status == 8'd0 ? SUCCESS : status;

  for (genvar lane = 0; lane < BUS_LANES; lane++) begin : g_lane
    wire signed [31:0] past_field = sent + lane - field_at;
    wire [7:0] patched = past_field == 0 ? checksum[15:8] : past_field == 1 ? checksum[7:0] : request_octets[8*lane+:8];
    assign m_axis_tdata[8*lane+:8] = CHECKSUM ? patched : answer_octets[8*lane+:8];
    assign m_axis_tkeep[lane] = sent + lane < length;
  end

  always @(posedge clk) begin
    if (m_axis_tvalid && m_axis_tready) sent <= m_axis_tlast ? 0 : sent + BUS_LANES;
    if (rst) begin
      sent <= 0;
    end else if (!answer_room && !answer_whole) begin
      $fatal(1, "broken rule endless: the result has passed %0d octets without its last beat", ANSWER_OCTETS - LANES);
    end
  end
endmodule

`default_nettype wire
