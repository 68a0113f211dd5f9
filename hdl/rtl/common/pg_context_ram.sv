// One word of block RAM for each context. Block RAM has no reset, so after `rst`
// the words are zeroed one a clock, and `ready` is low until then.
//
// Latency: `read_data` follows `slot` by 2 clocks, and a write by 4.
`default_nettype none

module pg_context_ram #(
    parameter  int WIDTH    = 1,
    parameter  int CONTEXTS = 256,
    localparam int SLOT_W   = CONTEXTS > 1 ? $clog2(CONTEXTS) : 1
) (
    input  wire               clk,
    input  wire               rst,
    output logic              ready,

    input  wire  [SLOT_W-1:0] slot,
    output logic [ WIDTH-1:0] read_data,
    input  wire               write,
    input  wire  [ WIDTH-1:0] write_data
);
  if (CONTEXTS < 1 || CONTEXTS > 65536) begin : g_bad
    pg_error_CONTEXTS_must_be_from_1_to_65536 stop ();
  end

  (* no_rw_check *) logic [WIDTH-1:0] memory[2**SLOT_W];
  logic [WIDTH-1:0] fetched, word;
  logic [SLOT_W-1:0] sweep, address;
  logic enable, swept;

  always_ff @(posedge clk) begin
    enable  <= write || !swept;
    address <= swept ? slot : sweep;
    word    <= swept ? write_data : '0;
    if (enable) memory[address] <= word;
    fetched   <= memory[slot];
    read_data <= fetched;

    if (!swept) sweep <= sweep + 1'b1;
    if (&sweep) swept <= 1'b1;
    ready <= swept;
    if (rst) begin
      sweep <= '0;
      swept <= 1'b0;
      ready <= 1'b0;
    end
  end
endmodule

`default_nettype wire
