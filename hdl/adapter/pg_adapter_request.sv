// Gives the block contract's requests to a core in the form that its map describes.
//
// A request is stored whole, and then sent: first the header, if the core has one, and then
// the beats. The idle clocks that the bench put before each beat are repeated to the core,
// with noise on every port. Clocks that the adapter loses by itself carry zeros, so a bench
// that never idles shows the core no noise between beats.
`default_nettype none

module pg_adapter_request #(
    parameter int DATA_W = 64,      // of the contract's side
    parameter int OCTETS = 131072,  // room for requests
    parameter int LANES = 8,        // of the core's data; zero if it has none
    parameter int FIELD_OCTETS = 1,
    parameter int PREFIX = 0,
    parameter int FROM = 0,
    parameter int GAP = 0,          // the fewest idle clocks before a packet
    parameter int LONE_GAP = 0,     // and before a packet of one beat
    parameter bit BIG_ENDIAN = 1'b0,
    parameter bit UNBROKEN = 1'b0,  // no idle clock falls inside a packet
    parameter bit HAS_HEADER = 1'b0,
    parameter bit MAY_LEAD = 1'b0,  // a header may come during the packet before its own
    parameter bit HAS_VALID = 1'b1,
    parameter bit HAS_READY = 1'b1,
    parameter int BUS_LANES = LANES > 0 ? LANES : 1  // follows from LANES
) (
    input  wire                       clk,
    input  wire                       rst,

    input  wire                       s_axis_tvalid,
    output wire                       s_axis_tready,
    input  wire                       s_axis_tlast,
    input  wire [         DATA_W-1:0] s_axis_tdata,
    input  wire [       DATA_W/8-1:0] s_axis_tkeep,
    input  wire [               31:0] s_axis_tuser,

    output wire                       whole,       // a request is stored
    input  wire                       recovering,  // the core may not be offered it yet

    output wire                       header_valid,
    input  wire                       header_ready,
    output wire [ 8*FIELD_OCTETS-1:0] fields,  // the request's first octets, the first highest
    output wire [               31:0] user,    // its operation, flags and argument
    output wire [               31:0] length,  // of what goes to `data`

    output wire                       valid,
    input  wire                       ready,
    output wire                       first,
    output wire                       last,
    output wire [    8*BUS_LANES-1:0] data,
    output wire [      BUS_LANES-1:0] keep,
    output wire [               31:0] empty,

    output wire                       asking,   // the core is offered a header, or if it has none, a beat
    output wire                       asked,    // it takes the last such of a request
    output wire                       ended,    // it takes a request's last beat
    input  wire                       answered  // the bench takes a response's last beat
);
  // A short queue lets a stall of the core reach the bench soon.
  localparam int PACKETS = 16;
  localparam int PAUSE_W = 7;
  // With nothing stored, the core idles along with the bench. To repeat all of that pause would
  // hold back the junk before a reset until the reset had come.
  localparam int PAUSE_WHEN_EMPTY = 2;
  localparam int BEAT_W = 12;
  // A core that owes nothing and still leaves a header for this long is waiting for data too.
  localparam int HEADER_PATIENCE = 256;

  // The bench's side. Each beat's pause is kept in a ring, which a long packet may overrun:
  // that only changes which pauses are repeated.
  typedef struct packed {
    logic [31:0] user;
    logic [BEAT_W-1:0] first_beat;
  } tag_t;

  logic [PAUSE_W-1:0] pauses[2**BEAT_W];
  logic [PAUSE_W-1:0] pause = '0;
  logic [BEAT_W-1:0] beats_in = '0;
  tag_t opened, in_tag, tag;
  logic filling;

  wire push = s_axis_tvalid && s_axis_tready;
  wire [PAUSE_W-1:0] longest_pause = whole || filling ? '1 : PAUSE_W'(PAUSE_WHEN_EMPTY);
  assign in_tag = filling ? opened : {s_axis_tuser, beats_in};

  always @(posedge clk) begin
    if (!s_axis_tvalid && pause < longest_pause) pause <= pause + 1'b1;
    if (push) begin
      pauses[beats_in] <= pause;
      pause <= '0;
      beats_in <= beats_in + 1'b1;
      opened <= in_tag;
    end
    if (rst) pause <= '0;
  end

  // The core's side.
  int beat = 0;
  int waited = 0;         // idle clocks before this beat, or before the header
  int header_waited = 0;  // clocks for which this request's header has been offered
  int unanswered = 0;     // requests that the core has taken
  logic header_done = 1'b0;
  logic next_header_done = 1'b0;
  logic header_stalled = 1'b0;  // the last clock left a header waiting
  logic data_done = 1'b0;
  logic together = 1'b0;  // the header and the first beat are offered at once

  logic given;  // the core now has all of this request
  logic signed [31:0] request_length;
  logic [8*FIELD_OCTETS-1:0] own_head;
  logic [8*BUS_LANES-1:0] octets;

  wire signed [31:0] total = PREFIX + request_length - FROM;
  wire signed [31:0] sent = beat * BUS_LANES;
  wire signed [31:0] left = total - sent;

  pg_adapter_packets #(
      .IN_LANES(DATA_W / 8),
      .OUT_LANES(BUS_LANES),
      .HEAD_OCTETS(FIELD_OCTETS),
      .TAG_W($bits(tag_t)),
      .OCTETS(OCTETS),
      .PACKETS(PACKETS)
  ) requests (
      .clk, .rst,
      .room(s_axis_tready), .push, .in_data(s_axis_tdata), .in_keep(s_axis_tkeep), .in_last(s_axis_tlast),
      .in_tag, .filling,
      .whole, .length(request_length), .tag, .head(own_head), .at(sent - PREFIX + FROM), .data(octets), .pop(given)
  );

  // The header that is next to go. Where headers may lead, they have a queue of their own.
  logic [8*FIELD_OCTETS-1:0] head;
  tag_t header_tag;
  logic header_stored;
  wire header_taken = header_valid && header_ready;

  if (MAY_LEAD) begin : g_lead
    logic unused_room, unused_filling;
    logic signed [31:0] unused_length;
    logic [7:0] unused_data;
    pg_adapter_packets #(
        .IN_LANES(DATA_W / 8),
        .OUT_LANES(1),
        .HEAD_OCTETS(FIELD_OCTETS),
        .TAG_W($bits(tag_t)),
        .OCTETS(OCTETS),
        .PACKETS(PACKETS)
    ) headers (
        .clk, .rst,
        .room(unused_room), .push, .in_data(s_axis_tdata), .in_keep(s_axis_tkeep), .in_last(s_axis_tlast),
        .in_tag, .filling(unused_filling),
        .whole(header_stored), .length(unused_length), .tag(header_tag), .head, .at(0), .data(unused_data),
        .pop(header_taken)
    );
    wire unused_head = &own_head;
  end else begin : g_in_step
    assign head = own_head;
    assign header_tag = tag;
    assign header_stored = whole;
  end

  wire is_first = beat == 0;
  wire is_last = LANES == 0 || left <= BUS_LANES;
  wire header_owed = HAS_HEADER && !header_done;
  wire opens = is_first && !header_done;  // nothing of this request has been taken

  // The pause before the first beat comes before the header, and again after it.
  wire [BEAT_W-1:0] pause_at = tag.first_beat + beat[BEAT_W-1:0];
  wire bench_had_beat = is_first || beat * (DATA_W / 8) < request_length;
  wire may_pause = whole && bench_had_beat && (opens || !UNBROKEN) && !(together && is_first && header_done);
  wire signed [31:0] bench_paused = may_pause ? 32'(pauses[pause_at]) : 0;
  wire signed [31:0] gap = !opens ? 0 : is_last && LONE_GAP > GAP ? LONE_GAP : GAP;
  wire signed [31:0] wait_for = bench_paused > gap ? bench_paused : gap;
  wire due = whole && !recovering && waited >= wait_for;

  // A header leads if the bench left no pause before its request.
  wire next_follows_at_once = header_stored && pauses[header_tag.first_beat] == '0;
  wire leads = MAY_LEAD && !together && !is_first && !next_header_done && next_follows_at_once;

  assign header_valid = header_owed && due || leads || header_stalled;
  assign valid = due && !data_done && (!header_owed || together);

  wire taken = valid && ready;
  assign ended = taken && is_last;
  assign given = (data_done || ended) && (!header_owed || header_taken);
  assign asking = HAS_HEADER ? header_valid : valid;
  assign asked = HAS_HEADER ? header_taken : ended;

  wire next_header_taken = header_taken && !header_owed;

  always @(posedge clk) begin
    unanswered <= rst ? 0 : unanswered + 32'(ended) - 32'(answered);
    if (whole && !due) waited <= waited + 1;
    header_stalled <= header_valid && !header_ready;
    if (header_valid && header_owed) header_waited <= header_waited + 1;
    if (HAS_READY && header_waited >= HEADER_PATIENCE && !header_ready && unanswered == 0) together <= 1'b1;
    if (next_header_taken) next_header_done <= 1'b1;
    if (header_taken && header_owed) begin
      header_done <= 1'b1;
      if (!together) waited <= 0;
    end
    if (taken) begin
      beat <= beat + 1;
      waited <= 0;
      data_done <= is_last;
    end
    if (given || rst) begin
      beat <= 0;
      waited <= 0;
      header_waited <= 0;
      header_done <= next_header_done || next_header_taken;
      next_header_done <= 1'b0;
      data_done <= 1'b0;
    end
    if (rst) begin
      header_done <= 1'b0;
      header_stalled <= 1'b0;
    end
  end

  // Noise stands still under a beat that waits, since a prefix is part of its packet.
  localparam int NOISE_WORDS = (BUS_LANES > FIELD_OCTETS ? BUS_LANES : FIELD_OCTETS) / 4 + 1;
  localparam logic [31:0] GOLDEN_RATIO = 32'h9e3779b1;
  logic [31:0] noise_count = '0;
  logic [32*NOISE_WORDS-1:0] noise;

  always @(posedge clk) if (!valid || ready) noise_count <= noise_count + NOISE_WORDS;

  for (genvar i = 0; i < NOISE_WORDS; i++) begin : g_noise
    wire [31:0] spread = (noise_count + i) * GOLDEN_RATIO;
    wire [31:0] mixed = (spread ^ spread >> 15) * GOLDEN_RATIO;
    assign noise[32*i+:32] = mixed ^ mixed >> 16;
  end

  wire noisy = waited < bench_paused;
  wire [32*NOISE_WORDS-1:0] filler = noisy || valid ? noise : '0;
  wire unused_filler = &filler;

  // A core with no valid takes each idle clock for a packet, whose result is not looked at.
  assign first = valid ? is_first : !HAS_VALID || filler[0];
  assign last = valid ? is_last : !HAS_VALID || filler[1];
  assign empty = !valid ? filler[31:0] : is_last ? BUS_LANES - left : 0;

  for (genvar lane = 0; lane < BUS_LANES; lane++) begin : g_lane
    localparam int PLACE = BIG_ENDIAN ? BUS_LANES - 1 - lane : lane;
    wire carries_request = valid && lane < left && sent + lane >= PREFIX;
    assign data[8*PLACE+:8] = carries_request ? octets[8*lane+:8] : filler[8*lane+:8];
    assign keep[PLACE] = valid ? lane < left : filler[lane+2];
  end

  // Fields last until their header is taken, or else for the whole packet.
  wire shows_fields = HAS_HEADER ? header_valid : valid || !opens;
  for (genvar offset = 0; offset < FIELD_OCTETS; offset++) begin : g_field
    assign fields[8*(FIELD_OCTETS-1-offset)+:8] = shows_fields ? head[8*offset+:8] : filler[8*offset+:8];
  end

  // The argument comes a clock early if there is a gap, for a core that loads it while idle.
  wire about_to_open = whole && opens && waited + 1 >= wait_for;
  wire shows_user = header_valid || about_to_open || whole && is_first && !opens;
  assign user = header_valid ? header_tag.user : shows_user ? tag.user : filler[31:0];
  assign length = shows_user || !opens ? total : filler[31:0];
endmodule

`default_nettype wire
