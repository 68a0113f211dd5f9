// Cores in the styles that a map can describe. A parameter chooses the style or a fault.

// A checksum core. It has the ports of every style, and reads those that END names.
module stream_sum #(
    parameter int LANES = 4,
    parameter END = "keep",  // keep, empty, length or run
    parameter BIG = 0,
    parameter int SKIP = 0,
    parameter FAULT = "none"
) (
    input logic clk, rst,
    input logic valid, first, last,
    output logic ready,
    input logic [8*LANES-1:0] data,
    input logic [LANES-1:0] keep,
    input logic [7:0] empty,
    input logic [9:0] length,
    input logic [15:0] init,
    output logic done_n,
    input logic taken,
    output logic [4:35] meta  // the sum is in the middle
);
  logic [31:0] total_q = 0, total;
  logic [15:0] sum, spare;  // nothing resets spare
  logic in_packet, done, again, just_ended = 0;
  int at_q, at, lanes, packets;

  wire beat = valid && ready;
  wire starts = END == "empty" ? valid && first : !in_packet;
  wire ends = END == "run" ? in_packet && !valid : beat && (END == "length" ? at >= length : last);

  function automatic logic [15:0] fold(logic [31:0] x);
    x = x[15:0] + x[31:16];
    return x[15:0] + x[16];
  endfunction

  always_comb begin
    at = starts ? 0 : at_q;
    total = starts ? init : total_q;
    case (END)
      "keep": lanes = $countones({1'b0, keep});
      "empty": lanes = last ? LANES - empty : LANES;
      "length": lanes = length - at < LANES ? length - at : LANES;
      default: lanes = LANES;
    endcase
    for (int i = 0; i < LANES; i++) begin
      if (beat && i < lanes) begin
        if (at >= SKIP) total += data[8*(BIG ? LANES-1-i : i)+:8] << ((at - SKIP) % 2 ? 0 : 8);
        at++;
      end
    end
    if (FAULT == "idle" && in_packet && !valid) total += data[7:0];
    if (FAULT == "cold" && starts && packets == 0) total += 16'h1234;
    if (FAULT == "hasty" && starts && just_ended) total += sum;
  end

  assign ready = !done || taken && !again;
  assign done_n = !(done && (taken || FAULT != "waits"));
  assign meta = {8'hff, sum, 8'hff};

  always_ff @(posedge clk) begin
    if (beat || in_packet) {total_q, at_q} <= {total, at};
    if (beat) in_packet <= 1;
    just_ended <= ends && !rst;
    if (FAULT == "level" ? beat : taken) {done, again} <= {again, 1'b0};
    if (FAULT == "impatient") done <= 0;
    if (ends) begin
      in_packet <= 0;
      done <= !(FAULT == "wraps" && packets == 4096);
      packets <= packets + 1;
      again <= FAULT == "repeat" && at == 13;
      sum <= fold(total + (FAULT == "power-on" ? spare : 0));
    end
    if (rst) packets <= 0;
    if (rst) {in_packet, done, again} <= {1'b0, FAULT == "wakes", 1'b0};
  end
endmodule

// The same core on the falling edge, behind a synchroniser that holds it in reset for two more clocks.
module late_sum (
    input logic clk, rst, valid, last,
    input logic [31:0] data,
    output logic done_n,
    output logic [4:35] meta
);
  logic [1:0] held;
  always_ff @(negedge clk) held <= {held[0], 1'b0} | {2{rst}};
  stream_sum core (
      .clk(!clk), .rst(rst || held[1]), .valid, .first(1'b0), .last, .ready(), .data, .keep(4'hf), .empty(8'd0), .length(10'd0),
      .init(16'd0), .done_n, .taken(1'b1), .meta
  );
endmodule

// A checksum of six octets, with no clock.
module wide_sum (
    input  logic [15:0] a,
    input  logic [47:0] b,  // the upper 16 bits are added too
    output logic [15:0] checksum
);
  wire [17:0] total = a + b[15:0] + b[31:16] + b[47:32];
  wire [16:0] once = total[15:0] + total[17:16];
  wire [15:0] twice = once[15:0] + once[16];
  assign checksum = ~twice;
endmodule

// A checksum of an octet a clock, which takes its header only along with the first octet, and
// gives its answer as two octets of a stream.
module serial_sum (
    input logic clk, rst,
    input logic header_valid,
    output logic header_ready,
    input logic [15:0] word,
    input logic valid, last,
    output logic ready,
    input logic [7:0] data,
    output logic out_valid,
    output logic [7:0] out
);
  logic in_packet, odd;
  logic [2:0] phase;
  logic [16:0] total;
  wire [15:0] sum = total[15:0] + total[16];

  assign header_ready = !in_packet && phase == 0 && valid;
  assign ready = in_packet || phase == 0 && header_valid;
  assign out_valid = phase != 0;
  assign out = phase[2] ? 8'haa : phase[1] ? ~sum[15:8] : ~sum[7:0];

  always_ff @(posedge clk) begin
    phase <= phase >> 1;
    if (valid && ready) begin
      total <= (in_packet ? sum : word) + (in_packet && odd ? {8'd0, data} : {data, 8'd0});
      odd <= !(in_packet && odd);
      in_packet <= !last;
      if (last) phase <= 3'b100;
    end
    if (rst) {in_packet, phase} <= 0;
  end
endmodule

// A check of an IPv4 header, which tells of a bad one in the way that STYLE names.
module header_check #(
    parameter STYLE = "pulse"  // pulse, level, live, early, mixed, long or hasty
) (
    input logic clk, rst, valid,
    input logic [159:0] header,
    output logic ready, done, bad
);
  logic [19:0] total;
  logic [1:0] stage;
  logic wrong, level, odd;

  always_comb begin
    total = 0;
    for (int i = 0; i < 10; i++) total += header[16*i+:16];
  end

  assign ready = STYLE == "pulse" || STYLE == "hasty" || stage == 0;
  wire takes = valid && ready && !(STYLE == "hasty" && stage[0]);

  always_comb begin
    case (STYLE)
      "level": {done, bad} = {stage[1], level};
      "live": {done, bad} = {stage[1], wrong || !stage[1]};
      "early": {done, bad} = {stage[1], stage[0] && wrong};
      "mixed": {done, bad} = {stage[0] && !(wrong && odd), stage[0] && wrong};
      "long": {done, bad} = {stage[0] && !wrong, stage != 0 && wrong};
      default: {done, bad} = {stage[0] && !wrong, stage[0] && wrong};
    endcase
  end

  always_ff @(posedge clk) begin
    stage <= {stage[0], takes};
    if (takes) wrong <= total == 0 || total % 'hffff != 0;
    if (takes) odd <= total[0];
    if (stage[0]) level <= wrong;
    if (rst) {stage, level} <= 0;
  end
endmodule

// The same check, whose result waits to be taken. With GATED, its status does not.
module waiting_check #(
    parameter GATED = 0
) (
    input logic clk, rst, valid, taken,
    input logic [159:0] header,
    output logic ready, done, bad
);
  logic busy, finished, wrong;
  header_check #(.STYLE("level")) check (.clk, .rst, .valid(valid && !busy), .header, .ready(), .done(finished), .bad(wrong));

  assign ready = !busy;
  assign bad = wrong && (taken || !GATED);

  always_ff @(posedge clk) begin
    if (valid) busy <= 1;
    if (finished) done <= 1;
    if (done && taken || rst) {busy, done} <= 0;
  end
endmodule
