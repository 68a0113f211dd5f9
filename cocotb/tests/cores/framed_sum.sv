// Takes a command with a length and an initial sum, together with the first beat of a frame.
// It skips the frame's first word, and answers with a frame whose octets 3 and 4 are the checksum.
module framed_sum (
    input  wire        clk,
    input  wire        rst,
    input  wire [ 7:0] fault,

    input  wire        command_valid,
    output wire        command_ready,
    input  wire [23:0] command,  // the length, and the initial sum

    input  wire        in_valid,
    output wire        in_ready,
    input  wire [15:0] in_data,

    output wire        out_valid,
    input  wire        out_full,
    output wire        out_last,
    output wire [ 1:0] out_keep,
    output wire [15:0] out_data
);
  localparam int REPEATS = 1, DROPS_VALID = 2, CHANGES = 3, WRONG_KEEP = 4, UNKNOWN = 5;

  enum logic [1:0] {IDLE, TAKING, ANSWERING} state;
  logic [7:0] left;  // octets of the frame
  logic [1:0] beat;  // of the answer
  logic [15:0] sum;
  logic was_full, repeated;

  wire [16:0] wide = sum + {in_data[7:0], left == 1 ? 8'd0 : in_data[15:8]};
  wire [15:0] checksum = fault == UNKNOWN ? 'x : ~sum;
  wire [7:0] padding = fault == CHANGES ? 8'(was_full) : 'x;

  assign command_ready = state == IDLE && in_valid;
  assign in_ready = state == TAKING || state == IDLE && command_valid;
  assign out_valid = state == ANSWERING && !(fault == DROPS_VALID && was_full);
  assign out_last = beat == 2;
  assign out_keep = !out_last ? 2'b11 : fault == WRONG_KEEP ? 2'b10 : 2'b01;
  assign out_data = beat == 1 ? {checksum[15:8], padding} : {padding, checksum[7:0]};

  always @(posedge clk) begin
    was_full <= out_valid && out_full;
    if (in_valid && in_ready && state == IDLE) begin
      left <= command[23:16] - 8'd2;
      sum <= command[15:0];
      state <= command[23:16] == 2 ? ANSWERING : TAKING;
      repeated <= 1'b0;
    end else if (in_valid && in_ready) begin
      left <= left - 8'd2;
      sum <= wide[15:0] + 16'(wide[16]);
      if (left <= 2) state <= ANSWERING;
    end
    if (out_valid && !out_full) begin
      beat <= out_last ? 2'd0 : beat + 1'b1;
      if (out_last) repeated <= 1'b1;
      if (out_last && (fault != REPEATS || repeated)) state <= IDLE;
    end
    if (rst) begin
      state <= IDLE;
      beat  <= '0;
    end
  end
endmodule
