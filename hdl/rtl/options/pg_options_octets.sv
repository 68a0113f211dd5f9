// Takes a request's beats out of the store. If `wanted` is high at `start`, it first gives
// the header's options an octet at a time, and then the Option Data that they announce
// (I-PEP 5.2.4). It drops all else. `done` marks the clock that takes the last beat.
//
// After each list it waits SETTLE clocks, in which `bad` and `option_data` must catch up.
//
// Latency: 1 clock. Throughput: an octet a clock in a list, and a beat a clock elsewhere.
`default_nettype none

module pg_options_octets #(
    parameter int SETTLE = 2
) (
    input  wire         clk,
    input  wire         rst,

    input  wire         start,
    input  wire         wanted,
    input  wire         bad,
    input  wire  [ 7:0] option_data,  // in 16-bit words
    output logic        done,
    output logic        truncated,

    input  wire         beat_valid,
    output logic        beat_ready,
    input  wire         beat_last,
    input  wire  [63:0] beat_data,
    input  wire  [ 7:0] beat_keep,
    input  wire         beat_ends,
    input  wire         beat_ends_low,

    output logic        valid,
    output logic        last,   // of its list
    output logic [ 7:0] octet,
    output logic        second  // the list is Option Data; steady until it has settled
);
  logic reading, dropping;
  logic spent;      // the request's last lane has been read
  logic last_data;  // the next octet ends the Option Data
  logic [SETTLE-1:0] settling;
  logic [7:0] lane;  // one-hot
  logic [8:0] left;

  function automatic logic [7:0] pick(input logic [63:0] lanes, input logic [7:0] one_hot);
    pick = '0;
    for (int i = 0; i < 8; i++) pick |= one_hot[i] ? lanes[8*i+:8] : '0;
  endfunction

  wire step = reading && beat_valid;
  wire ending = second ? last_data || truncated : beat_ends_low && lane[3] || beat_ends && lane[7];
  wire settled = settling[SETTLE-1];
  wire more = !second && !bad && option_data != '0;

  // The last beat stays until it is dropped, so a list that is cut short still ends.
  assign beat_ready = dropping || reading && lane[7] && !beat_last;
  assign done = dropping && beat_valid && beat_last;

  always_ff @(posedge clk) begin
    valid <= step;
    settling <= {settling[SETTLE-2:0], step && ending};
    if (done) dropping <= 1'b0;

    if (step) begin
      {last, octet} <= {ending, pick(beat_data, lane)};
      reading <= !ending;
      lane <= {lane[6:0], lane[7]};
      left <= left - 1'b1;
      last_data <= left == 9'd2;
      if (lane[7] && beat_last) spent <= 1'b1;
      if (spent || (lane & beat_keep) == '0) truncated <= 1'b1;
    end
    if (settled) begin
      {reading, dropping, second} <= {more, !more, 1'b1};
      {left, last_data} <= {option_data, 2'b00};
    end
    if (start) begin
      {reading, dropping} <= {wanted, !wanted};
      {second, spent, truncated} <= '0;
      lane <= 8'h10;
    end
    if (rst) {reading, dropping, settling, valid} <= '0;
  end
endmodule

`default_nettype wire
