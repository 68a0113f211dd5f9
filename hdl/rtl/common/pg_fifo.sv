// A queue that ends a pipeline which cannot stall.
//
// The producer starts work only while `room` is high, and may then push for SLACK
// more clocks. `room` and the output are registers, so no ready signal runs
// through the queue. It holds DEPTH entries besides its output register.
//
// Latency: 2 clocks, or 3 in block RAM (DEPTH over 32). Throughput: one a clock.
`default_nettype none

module pg_fifo #(
    parameter int WIDTH = 8,
    parameter int DEPTH = 16,
    parameter int SLACK = 0
) (
    input  wire              clk,
    input  wire              rst,

    input  wire              push,
    input  wire  [WIDTH-1:0] in,
    output logic             room,

    output logic             valid,
    input  wire              ready,
    output logic [WIDTH-1:0] out
);
  localparam int ADDR_W = $clog2(DEPTH);
  localparam int LIMIT = DEPTH - SLACK - 2;  // `room` is two clocks behind the pointers

  if (DEPTH != 2 ** ADDR_W || LIMIT < 2) begin : g_bad
    pg_error_DEPTH_must_be_a_power_of_two_of_at_least_SLACK_plus_4 stop ();
  end

  (* no_rw_check *) logic [WIDTH-1:0] memory[DEPTH];
  logic [ADDR_W:0] write_at, read_at, read_next, level;
  logic stored, read;

  always_ff @(posedge clk) begin
    if (push) begin
      memory[write_at[ADDR_W-1:0]] <= in;
      write_at <= write_at + 1'b1;
    end
    if (read) begin
      read_at   <= read_next;
      read_next <= read_next + 1'b1;
    end
    stored <= push || (read ? read_next != write_at : stored);
    level  <= write_at - read_at;
    room   <= level < (ADDR_W + 1)'(LIMIT);
    if (rst) begin
      write_at <= '0;
      read_at <= '0;
      read_next <= (ADDR_W + 1)'(1);
      level <= '0;
      stored <= 1'b0;
      room <= 1'b0;
    end
  end

  wire advance = !valid || ready;

  if (DEPTH <= 32) begin : g_distributed
    assign read = stored && advance;
    always_ff @(posedge clk) begin
      if (read) out <= memory[read_at[ADDR_W-1:0]];
      valid <= !rst && (stored || !advance);
    end
  end else begin : g_block
    // Block RAM takes most of a clock to answer, so a register follows it directly.
    logic [WIDTH-1:0] fetched;
    logic fetched_valid;
    assign read = stored && (!fetched_valid || advance);
    always_ff @(posedge clk) begin
      if (read) fetched <= memory[read_at[ADDR_W-1:0]];
      if (advance) out <= fetched;
      fetched_valid <= !rst && (stored || fetched_valid && !advance);
      valid <= !rst && (fetched_valid || !advance);
    end
  end

`ifdef PG_ASSERT
  always_ff @(posedge clk) if (!rst && push) assert ((ADDR_W + 1)'(write_at - read_at) < (ADDR_W + 1)'(DEPTH));
`endif

`ifdef FORMAL
  `include "pg_fifo.svh"
`endif
endmodule

`default_nettype wire
