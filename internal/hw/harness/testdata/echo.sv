// Returns each request, with the low octet of its argument as the status. The
// operation of the first request after power-on plants a fault, so that one build
// serves every test. The tests find a fault's number by its name in this file.
module echo #(
    parameter int DATA_W = 64
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 s_axis_tvalid,
    output logic                s_axis_tready,
    input  wire  [  DATA_W-1:0] s_axis_tdata,
    input  wire  [DATA_W/8-1:0] s_axis_tkeep,
    input  wire                 s_axis_tlast,
    input  wire  [        31:0] s_axis_tuser,

    output logic                m_axis_tvalid,
    input  wire                 m_axis_tready,
    output logic [  DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic                m_axis_tlast,
    output logic [         7:0] m_axis_tuser
);
  // Within the contract.
  localparam NONE = 0;
  localparam WIRES = 1;
  localparam CHANGES_GARBAGE = 2;
  localparam SLOW_START = 3;
  localparam CHATTERS = 4;
  localparam ANSWERS_EARLY = 5;
  // Broken rules.
  localparam DROPS_VALID = 10;
  localparam CHANGES_DATA = 11;
  localparam CHANGES_KEEP = 12;
  localparam CHANGES_LAST = 13;
  localparam CHANGES_STATUS = 14;
  localparam PARTIAL_BEAT = 15;
  localparam HOLE_IN_KEEP = 16;
  localparam EMPTY_LAST_BEAT = 17;
  localparam LATE_EXTRA = 18;
  localparam ENDLESS = 19;
  localparam NEVER_READY = 20;
  localparam NEVER_ANSWERS = 21;
  localparam STOPS_HALFWAY = 22;
  localparam WAITS_FOR_READY = 23;
  localparam ASSERTS = 24;
  localparam FINISHES = 25;
  localparam LOOPS = 26;
  // Wrong only under some stimulus.
  localparam READS_UNKEPT_LANES = 30;
  localparam READS_LATER_USER = 31;
  localparam READS_IDLE_LAST = 32;
  localparam IGNORES_GAPS = 33;
  localparam OVERFLOWS = 34;
  localparam UNSET_REGISTER = 35;
  localparam UNSET_RAM = 36;
  localparam RESET_KEEPS_PACKET = 37;
  localparam RESET_KEEPS_QUEUE = 38;
  localparam NEEDS_LONG_RESET = 39;

  localparam int W = DATA_W / 8;
  localparam int DEPTH = 2048;

  logic planted = 1'b0;
  logic [7:0] fault = NONE;
  always_ff @(posedge clk)
    if (!rst && s_axis_tvalid && !planted) begin
      planted <= 1'b1;
      fault   <= s_axis_tuser[31:24];
    end

  logic [DATA_W+W+8:0] queue[DEPTH];
  logic [11:0] write_at, read_at;
  logic first, stalled, was_reset, mid_response;
  logic [7:0] argument, unset, unset_ram[4];
  int idle, age;

  wire [11:0] level = write_at - read_at;
  wire stored = level != 0;
  wire take = s_axis_tready && (s_axis_tvalid || fault == IGNORES_GAPS && !first);
  wire give = m_axis_tvalid && m_axis_tready;
  wire push = take && fault != WIRES && fault != NEVER_ANSWERS && (first || fault != ANSWERS_EARLY);
  wire [7:0] status = first || fault == READS_LATER_USER ? s_axis_tuser[7:0] : argument;
  wire reset = rst && (fault != NEEDS_LONG_RESET || was_reset);

  always_ff @(posedge clk) begin
    if (take) argument <= status;
    if (take || fault == READS_IDLE_LAST && !s_axis_tvalid && !first) first <= s_axis_tlast;
    if (push) begin
      queue[write_at[10:0]] <= {status, s_axis_tlast || fault == ANSWERS_EARLY, s_axis_tkeep, s_axis_tdata};
      write_at <= write_at + 1'b1;
    end
    if (give && stored && fault != ENDLESS) read_at <= read_at + 1'b1;
    if (give) mid_response <= !m_axis_tlast;
    stalled <= m_axis_tvalid && !m_axis_tready;
    idle <= take || give ? 0 : idle + 1;
    age <= age + 1;
    was_reset <= rst;
    if (reset) begin
      if (fault != RESET_KEEPS_PACKET) first <= 1'b1;
      if (fault != RESET_KEEPS_QUEUE) {write_at, read_at} <= '0;
      {stalled, mid_response, idle, age} <= '0;
    end

    if (fault == CHATTERS) $display("the queue holds %0d", level);
    if (fault == FINISHES) $finish;
    if (fault == LOOPS) while (fault != NONE) $c("asm volatile(\"\");");
`ifdef PG_ASSERT
    assert (level <= DEPTH + 1 || fault == RESET_KEEPS_QUEUE);  // not at power-on
    assert (fault != ASSERTS) else $error("the planted assertion");
`endif
  end

  always_comb begin
    s_axis_tready = planted && !(fault == SLOW_START && age < 65536) && (level < DEPTH || fault == OVERFLOWS && level == DEPTH);
    m_axis_tvalid = stored;
    {m_axis_tuser, m_axis_tlast, m_axis_tkeep, m_axis_tdata} = queue[read_at[10:0]];
    case (fault)
      WIRES: begin
        s_axis_tready = m_axis_tready;
        m_axis_tvalid = s_axis_tvalid;
        {m_axis_tuser, m_axis_tlast, m_axis_tkeep, m_axis_tdata} = {status, s_axis_tlast, s_axis_tkeep, s_axis_tdata};
      end
      CHANGES_GARBAGE: begin
        if (!m_axis_tkeep[W-1]) m_axis_tdata[DATA_W-1-:8] = 8'(age);
        if (!m_axis_tlast) m_axis_tuser = 8'(age);
      end
      DROPS_VALID: if (stalled) m_axis_tvalid = 1'b0;
      CHANGES_DATA: m_axis_tdata[0] ^= stalled;
      CHANGES_KEEP: if (stalled) m_axis_tkeep = '1;
      CHANGES_LAST: m_axis_tlast ^= stalled;
      CHANGES_STATUS: m_axis_tuser[7] ^= stalled;
      PARTIAL_BEAT: m_axis_tkeep[W-1] = 1'b0;
      HOLE_IN_KEEP: if (m_axis_tlast && m_axis_tkeep[W-1]) m_axis_tkeep[0] = 1'b0;
      EMPTY_LAST_BEAT: if (m_axis_tlast && mid_response) m_axis_tkeep = '0;
      LATE_EXTRA: if (idle > 1000) m_axis_tvalid = 1'b1;
      ENDLESS: {m_axis_tlast, m_axis_tkeep} = {1'b0, {W{1'b1}}};
      NEVER_READY: s_axis_tready = 1'b0;
      STOPS_HALFWAY: if (mid_response) m_axis_tvalid = 1'b0;
      WAITS_FOR_READY: m_axis_tvalid = stored && m_axis_tready;
      READS_UNKEPT_LANES: if (!m_axis_tkeep[W-1]) m_axis_tuser ^= m_axis_tdata[DATA_W-1-:8];
      UNSET_REGISTER: m_axis_tuser ^= unset;
      UNSET_RAM: m_axis_tuser ^= unset_ram[read_at[1:0]];
      default: ;
    endcase
  end
endmodule
