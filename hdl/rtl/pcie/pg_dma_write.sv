// Copies a stream of words into the completion ring, never past `head`, and then
// tells the host how far it has come.
//
// `promise` adds words that the stream is sure to give, so a burst that has started
// always ends. The progress word is written only after the memory has answered for
// the data that it announces, and never after an error. No burst crosses a multiple
// of 256 octets.
//
// Positions count words. `run` low starts no more bursts, and `quiet` follows.
`default_nettype none

module pg_dma_write (
    input  wire         clk,
    input  wire         rst,

    input  wire         run,
    output logic        quiet,
    output logic        failed,
    input  wire  [51:0] base,           // in pages of 4,096 octets
    input  wire  [20:0] mask,           // the ring's words, less one
    input  wire  [60:0] progress_base,  // in words
    input  wire  [31:0] token,
    input  wire  [21:0] head,
    output logic [28:0] announced,      // the progress word, which may be on its way
    output logic [28:0] told,           // the one that the memory has answered for

    input  wire  [ 6:0] promise,
    input  wire         valid,
    output logic        ready,
    input  wire  [63:0] word,

    output logic        m_axi_awvalid,
    input  wire         m_axi_awready,
    output logic [63:0] m_axi_awaddr,
    output logic [ 7:0] m_axi_awlen,
    output logic        m_axi_wvalid,
    input  wire         m_axi_wready,
    output logic [63:0] m_axi_wdata,
    output logic        m_axi_wlast,
    input  wire         m_axi_bvalid,
    input  wire  [ 1:0] m_axi_bresp
);
  localparam int BURST = 32;

  // The addresses. A burst of no words stands for the progress word.

  logic [28:0] planned, written;
  logic [21:0] free;
  logic [10:0] waiting;
  logic [5:0] words, most, open_bursts;
  logic [3:1] step;
  logic announcing, is_progress, burst_room, answer_room, answered, bad;

  wire [5:0] to_boundary = 6'(BURST) - {1'b0, planned[4:0]};
  wire news = !announcing && written != announced;
  wire begins = run && !failed && step == '0 && !m_axi_awvalid && burst_room && answer_room && (news || waiting != '0);
  wire issues = step[3] && (is_progress || words != '0);
  wire unused = m_axi_bresp[0];

  logic [5:0] answer_words;
  logic unused_valid;

  always_ff @(posedge clk) begin
    step <= {step[2:1], begins};
    if (begins) is_progress <= news;
    if (begins && news) {announcing, announced} <= {1'b1, written};
    free <= head + {1'b0, mask} + 22'd1 - planned[21:0];
    most <= waiting > 11'(to_boundary) ? to_boundary : waiting[5:0];
    if (step[2]) words <= is_progress ? '0 : free[21:6] == '0 && free[5:0] < most ? free[5:0] : most;

    if (m_axi_awready) m_axi_awvalid <= 1'b0;
    if (issues) begin
      m_axi_awvalid <= 1'b1;
      m_axi_awaddr <= is_progress ? {progress_base, 3'b000} : {base + {40'd0, planned[20:9] & mask[20:9]}, planned[8:0], 3'b000};
      m_axi_awlen <= is_progress ? '0 : {2'b00, words - 6'd1};
      planned <= planned + 29'(words);
    end
    waiting <= waiting + 11'(promise) - (issues ? 11'(words) : '0);

    // The answers.
    {answered, bad} <= {m_axi_bvalid, m_axi_bresp[1]};
    open_bursts <= open_bursts + 6'(issues) - 6'(answered);
    if (answered && bad) failed <= 1'b1;
    if (answered && !bad && !failed) begin
      written <= written + 29'(answer_words);
      if (answer_words == '0) {announcing, told} <= {1'b0, announced};
    end
    quiet <= !run && step == '0 && open_bursts == '0;

    if (rst) begin
      {planned, written, announced, told, waiting, open_bursts} <= '0;
      {step, announcing, m_axi_awvalid, answered, failed, quiet} <= '0;
    end
  end

  pg_fifo #(.WIDTH(6), .DEPTH(32), .SLACK(3)) unanswered (
      .clk, .rst, .push(issues), .in(words), .room(answer_room), .valid(unused_valid), .ready(answered), .out(answer_words)
  );

  // The data.

  logic burst_valid, burst_progress, out_room;
  logic [4:0] burst_len, beat;

  wire sends = burst_valid && out_room && (burst_progress || valid);
  wire last = beat == burst_len;
  assign ready = burst_valid && out_room && !burst_progress;

  pg_fifo #(.WIDTH(6), .DEPTH(8), .SLACK(3)) bursts (
      .clk, .rst, .push(issues), .in({is_progress, is_progress ? 5'd0 : words[4:0] - 5'd1}), .room(burst_room),
      .valid(burst_valid), .ready(sends && last), .out({burst_progress, burst_len})
  );
  pg_fifo #(.WIDTH(65)) beats (
      .clk, .rst, .push(sends), .in({last, burst_progress ? {token, announced, 3'b000} : word}), .room(out_room),
      .valid(m_axi_wvalid), .ready(m_axi_wready), .out({m_axi_wlast, m_axi_wdata})
  );

  always_ff @(posedge clk) begin
    if (sends) beat <= last ? '0 : beat + 1'b1;
    if (rst) beat <= '0;
  end
endmodule

`default_nettype wire
