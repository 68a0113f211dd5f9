// Copies the submission ring, from `head` up to `tail`, into a stream of words.
//
// A burst is asked for only when the queue has room for all of it, so `rready` is
// always high. Up to 480 words are on the way, which hides as many clocks of latency.
// No burst crosses a multiple of 256 octets. From an error on, no word is passed.
//
// Positions count words. `run` low starts no more bursts, and `quiet` follows.
`default_nettype none

module pg_dma_read (
    input  wire         clk,
    input  wire         rst,

    input  wire         run,
    output logic        quiet,
    output logic        failed,
    input  wire  [51:0] base,   // in pages of 4,096 octets
    input  wire  [20:0] mask,   // the ring's words, less one
    input  wire  [28:0] tail,
    output logic [28:0] head,

    output logic        m_axi_arvalid,
    input  wire         m_axi_arready,
    output logic [63:0] m_axi_araddr,
    output logic [ 7:0] m_axi_arlen,
    input  wire         m_axi_rvalid,
    input  wire  [63:0] m_axi_rdata,
    input  wire  [ 1:0] m_axi_rresp,

    output logic        valid,
    input  wire         ready,
    output logic [63:0] word
);
  localparam int DEPTH = 512, BURST = 32;

  logic [28:0] asked, ahead;
  logic [9:0] promised;  // words asked for and not yet taken from the queue
  logic [5:0] words;
  logic [2:1] step;
  logic arrived, taken, bad, unused_room;
  logic [63:0] data;

  wire [5:0] to_boundary = 6'(BURST) - {1'b0, asked[4:0]};
  wire begins = run && !failed && step == '0 && !m_axi_arvalid && asked != tail && promised < 10'(DEPTH - BURST);
  wire unused = ^{m_axi_rresp[0], mask[8:0]};

  always_ff @(posedge clk) begin
    step <= {step[1], begins};
    ahead <= tail - asked;
    if (step[1]) words <= ahead[28:6] != '0 || ahead[5:0] > to_boundary ? to_boundary : ahead[5:0];
    if (m_axi_arready) m_axi_arvalid <= 1'b0;
    if (step[2]) begin
      m_axi_arvalid <= 1'b1;
      m_axi_araddr <= {base + {40'd0, asked[20:9] & mask[20:9]}, asked[8:0], 3'b000};
      m_axi_arlen <= {2'b00, words - 6'd1};
      asked <= asked + 29'(words);
    end

    {arrived, bad, data} <= {m_axi_rvalid, m_axi_rresp[1], m_axi_rdata};
    if (arrived) head <= head + 1'b1;
    if (arrived && bad) failed <= 1'b1;
    taken <= valid && ready;
    promised <= promised + (step[2] ? 10'(words) : '0) - 10'(taken);
    quiet <= !run && step == '0 && head[9:0] == asked[9:0];

    if (rst) {step, m_axi_arvalid, asked, head, promised, arrived, taken, failed, quiet} <= '0;
  end

  pg_fifo #(.WIDTH(64), .DEPTH(DEPTH)) queue (
      .clk, .rst, .push(arrived && !bad && !failed), .in(data), .room(unused_room), .valid, .ready, .out(word)
  );
endmodule

`default_nettype wire
