// Verifies an IPv4 header without options, and gives its verdict in each of three timings.
module header_check (
    input  wire         clk,
    input  wire         rst,
    input  wire [  7:0] fault,
    input  wire         offered,
    input  wire [159:0] header,

    output wire         taken,
    output wire         good,       // one of these two pulses for each header
    output wire         bad,
    output wire         done,       // two clocks later
    output wire         bad_level   // means something only with `done`
);
  localparam int NEVER_COMPLAINS = 1;

  logic [2:0] stage;
  logic wrong;

  function automatic logic sums_to_zero(input logic [159:0] words);
    logic [19:0] total;
    total = '0;
    for (int i = 0; i < 10; i++) total += 20'(words[16*i+:16]);
    return total % 20'hffff == 0;
  endfunction

  assign taken = stage == '0;
  assign good = stage[0] && !wrong;
  assign bad = stage[0] && wrong;
  assign done = stage[2];
  assign bad_level = done ? wrong : stage[0];

  always @(posedge clk) begin
    stage <= rst ? '0 : {stage[1:0], offered && taken};
    if (offered && taken) wrong <= !sums_to_zero(header) && fault != NEVER_COMPLAINS;
  end
endmodule
