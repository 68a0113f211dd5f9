// Checksum cores of four designs, with faults of the kinds that have reached the field.
// A request's operation chooses the design and its flags the fault, so one build
// serves them all.
module checksums #(
    parameter DATA_W = 64
) (
    input logic clk, rst,
    input logic s_axis_tvalid, s_axis_tlast,
    input logic [DATA_W-1:0] s_axis_tdata,
    input logic [DATA_W/8-1:0] s_axis_tkeep,
    input logic [31:0] s_axis_tuser,
    output logic s_axis_tready,
    output logic m_axis_tvalid, m_axis_tlast,
    output logic [DATA_W-1:0] m_axis_tdata,
    output logic [DATA_W/8-1:0] m_axis_tkeep,
    output logic [7:0] m_axis_tuser,
    input logic m_axis_tready
);
  localparam WIDE = 0;  // a 32-bit total of network-order words, folded at the end
  localparam PER_BEAT = 1;  // an adder tree, folded into 16 bits at every beat
  localparam LANES = 2;  // a little-endian sum for each lane, whose carry waits a beat
  localparam LONG_WORDS = 3;  // 64-bit little-endian words with an end-around carry

  localparam NONE = 0;
  localparam ONE_FOLD = 1;
  localparam ONE_FOLD_OF_BEAT = 2;
  localparam HALVES_CARRY_LOST = 3;
  localparam LAST_CARRY_LOST = 4;
  localparam TOTAL_OF_31_BITS = 5;  // only the longest packet of ones overflows it
  localparam INITIAL_CARRY_LOST = 6;  // the initial sum is where a pseudo-header goes
  localparam SOME_FORMS_OF_ZERO = 7;
  localparam FEFF_AS_FFFF = 8;
  localparam ZERO_AS_FFFF = 9;  // UDP's rule, where it does not belong
  localparam FFFF_AS_ZERO = 10;
  localparam ODD_OCTET_UNMASKED = 11;
  localparam QUEUE_OVERRUN = 12;
  localparam HANG = 13;  // on an odd packet after an empty one
  localparam VALID_DROPPED = 14;

  localparam WORDS = DATA_W / 16;

  function automatic logic [31:0] fold(logic [31:0] x);
    return x[15:0] + x[31:16];
  endfunction
  function automatic logic [15:0] finish(logic [31:0] x, logic once);
    return once ? fold(x) : fold(fold(x));
  endfunction
  function automatic logic [15:0] swap(logic [15:0] x);
    return {x[7:0], x[15:8]};
  endfunction

  logic first, was_empty, hung;
  logic [31:0] user_q;
  wire [31:0] user = first ? s_axis_tuser : user_q;
  wire [7:0] kind = user[31:24], fault = user[23:16];

  logic [DATA_W-1:0] data;
  logic [64:0] total_q, total;
  logic [WORDS-1:0][16:0] lanes_q, lanes;
  logic [32:0] merged;
  logic [31:0] beat;
  logic [15:0] start, sum, checksum;

  always_comb begin
    for (int i = 0; i < 2 * WORDS; i++) begin
      data[8*i+:8] = s_axis_tkeep[fault==ODD_OCTET_UNMASKED ? i&~1 : i] ? s_axis_tdata[8*i+:8] : 0;
    end
    beat = 0;
    for (int i = 0; i < WORDS; i++) beat += swap(data[16*i+:16]);
    start = fault == INITIAL_CARRY_LOST ? 0 : user[15:0];
    total = !first ? total_q : kind == LONG_WORDS ? swap(start) : start;
    lanes = first ? swap(start) : lanes_q;
    case (kind)
      WIDE: begin
        total += beat;
        merged = fault == TOTAL_OF_31_BITS ? total[30:0] : total[31:0];
        sum = finish(merged, fault == ONE_FOLD);
      end
      PER_BEAT: begin
        merged = total + finish(beat, fault == ONE_FOLD_OF_BEAT);
        total = fault == LAST_CARRY_LOST && s_axis_tlast ? merged[15:0] : finish(merged, 0);
        sum = total;
      end
      LANES: begin
        merged = 0;
        for (int i = 0; i < WORDS; i++) begin
          lanes[i] = lanes[i][15:0] + lanes[i][16] + data[16*i+:16];
          merged += lanes[i][15:0] + (fault == LAST_CARRY_LOST ? 0 : lanes[i][16]);
        end
        sum = swap(finish(merged, fault == ONE_FOLD));
      end
      default: begin
        for (int i = 0; i < DATA_W / 64; i++) total = total[63:0] + total[64] + data[64*i+:64];
        merged = total[31:0] + total[63:32] + (fault == LAST_CARRY_LOST ? 0 : total[64]);
        merged = merged[31:0] + (fault == HALVES_CARRY_LOST ? 0 : merged[32]);
        sum = swap(finish(merged, fault == ONE_FOLD));
      end
    endcase
    if (fault == INITIAL_CARRY_LOST) sum += user[15:0];
    checksum = ~sum;
    case (fault)
      SOME_FORMS_OF_ZERO: if (checksum == 0 && merged != 'hffff) checksum = 'hffff;
      FEFF_AS_FFFF: if (checksum == 'hfeff) checksum = 'hffff;
      ZERO_AS_FFFF: if (checksum == 0) checksum = 'hffff;
      FFFF_AS_ZERO: if (checksum == 'hffff) checksum = 0;
      default: ;
    endcase
  end

  logic [15:0] queue[8];
  logic [3:0] head, tail;
  logic dropped;
  wire [3:0] held = tail - head;
  wire take = s_axis_tvalid && s_axis_tready;

  assign s_axis_tready = !hung && held < (user_q[23:16] == QUEUE_OVERRUN ? 9 : 8);
  assign m_axis_tvalid = held != 0 && !dropped;
  assign m_axis_tdata = swap(queue[head[2:0]]);
  assign {m_axis_tlast, m_axis_tuser} = 'h100;
  assign m_axis_tkeep = 3;

  always_ff @(posedge clk) begin
    if (take) begin
      {first, user_q, total_q, lanes_q} <= {s_axis_tlast, user, total, lanes};
      if (s_axis_tlast) begin
        queue[tail[2:0]] <= checksum;
        was_empty <= s_axis_tkeep == 0;
        if (fault == HANG && was_empty && ^s_axis_tkeep) hung <= 1;
        else tail <= tail + 1;
      end
    end
    if (m_axis_tvalid && m_axis_tready) head <= head + 1;
    dropped <= user_q[23:16] == VALID_DROPPED && held == 3 && m_axis_tvalid && !m_axis_tready;
    if (rst) {first, was_empty, hung, dropped, user_q, head, tail} <= {1'b1, 43'b0};
  end
endmodule
