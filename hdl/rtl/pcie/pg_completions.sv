// Turns responses into the completion ring's records (docs/card.md). A record starts
// with its length, so its data waits in a queue until that is known; `promise` then
// gives the number of its words for one clock. Unkept lanes are written as zeros.
//
// Throughput: a word a clock.
`default_nettype none

module pg_completions (
    input  wire         clk,
    input  wire         rst,

    input  wire         s_axis_tvalid,
    output logic        s_axis_tready,
    input  wire  [63:0] s_axis_tdata,
    input  wire  [ 7:0] s_axis_tkeep,
    input  wire         s_axis_tlast,
    input  wire  [ 7:0] s_axis_tuser,

    output logic [ 6:0] promise,
    output logic        valid,
    input  wire         ready,
    output logic [63:0] word
);
  localparam int WORDS = pg_pkg::MAX_FRAGMENT / 8;

  logic valid1, last1, data_room, label_room;
  logic [63:0] data1;
  logic [3:0] count1;
  logic [7:0] status1;
  logic [$clog2(WORDS)-1:0] before1;

  function automatic logic [3:0] ones(input logic [7:0] lanes);
    ones = '0;
    for (int i = 0; i < 8; i++) ones += 4'(lanes[i]);
  endfunction

  assign s_axis_tready = data_room && label_room;
  wire closes1 = valid1 && (last1 || &before1);
  wire [6:0] words1 = 7'(before1) + 7'(count1 != '0);

  always_ff @(posedge clk) begin
    valid1 <= s_axis_tvalid && s_axis_tready;
    {last1, count1, status1} <= {s_axis_tlast, ones(s_axis_tkeep), s_axis_tlast ? s_axis_tuser : 8'd0};
    for (int i = 0; i < 8; i++) data1[8*i+:8] <= s_axis_tkeep[i] ? s_axis_tdata[8*i+:8] : 8'h00;
    if (valid1) before1 <= last1 ? '0 : before1 + 1'b1;
    promise <= closes1 ? words1 + 7'd1 : '0;
    if (rst) {valid1, before1, promise} <= '0;
  end

  logic data_valid, label_valid, last, in_data;
  logic [63:0] data;
  logic [9:0] length;
  logic [7:0] status;
  logic [6:0] words, left;
  logic [31:0] number;

  pg_fifo #(.WIDTH(64), .DEPTH(512), .SLACK(1)) queue (
      .clk, .rst, .push(valid1 && count1 != '0), .in(data1), .room(data_room), .valid(data_valid), .ready(ready && in_data), .out(data)
  );
  pg_fifo #(.WIDTH(26), .DEPTH(128), .SLACK(1)) labels (
      .clk, .rst, .push(closes1), .in({last1, status1, words1, 10'({before1, 3'b000}) + 10'(count1)}), .room(label_room),
      .valid(label_valid), .ready(ready && !in_data), .out({last, status, words, length})
  );

  assign valid = in_data ? data_valid : label_valid;
  assign word  = in_data ? data : {number, 7'd0, last, status, 6'd0, length};

  always_ff @(posedge clk) begin
    if (valid && ready) begin
      if (in_data) {in_data, left} <= {left != 7'd1, left - 7'd1};
      else {in_data, left, number} <= {words != '0, words, number + 32'(last)};
    end
    if (rst) {in_data, number} <= '0;
  end
endmodule

`default_nettype wire
