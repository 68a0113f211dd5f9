// Watches a core's result ports, checks their handshake, and passes on each beat of an answer
// with its status.
`default_nettype none

module pg_adapter_result #(
    parameter int LANES = 2,
    parameter int LATENCY = -1,              // in the place of `valid`, unless it is negative
    parameter bit TWO_CLOCKS = 1'b0,         // the answer is a beat at the latency, and the next
    parameter bit RUNS = 1'b0,               // a run of `valid` is one answer
    parameter bit STATUS_WITH_VALID = 1'b1,  // a status that is high with an answer is that answer's
    parameter bit STATUS_ALONE = 1'b0,       // a status that is high between answers is an answer
    parameter bit STATUS_LEVEL = 1'b0,       // but only on the clock at which it rises
    parameter bit STATUS_EARLY = 1'b0        // a status that rises between answers is for the next
) (
    input  wire                clk,
    input  wire                rst,

    input  wire                asking,   // the core is offered the opening of a request
    input  wire                asked,    // it takes the last of that opening
    input  wire                ended,    // it takes a request's last beat

    input  wire                valid,
    input  wire                ready,
    input  wire                last,
    input  wire [ 8*LANES-1:0] data,
    input  wire [   LANES-1:0] keep,
    input  wire                raised,   // some status port is high
    input  wire [         7:0] code,     // the status that it stands for
    output logic               stalled,  // the last clock left a beat waiting

    output wire                push,
    output wire [   LANES-1:0] push_keep,
    output wire                push_last,
    output wire [         7:0] push_status
);
  localparam int DELAY = LATENCY > 0 ? LATENCY : 0;

  logic [DELAY+1:1] ended_before = '0;
  wire [DELAY+1:0] ended_ago = {ended_before, ended};
  wire timed_second = TWO_CLOCKS && ended_ago[DELAY+1];
  wire timed = ended_ago[DELAY] || timed_second;

  logic in_answer = 1'b0;    // some of its beats have been taken
  logic was_raised = 1'b0;
  logic [7:0] earlier = '0;  // a status that rose before this answer's end

  wire offered = LATENCY >= 0 ? timed : valid;
  wire rose = raised && !was_raised;
  wire alone = STATUS_ALONE && (STATUS_LEVEL ? rose : raised) && !offered && !in_answer;
  wire taken = offered && ready;
  wire run_ends = RUNS && in_answer && !offered;
  wire beat_is_last = TWO_CLOCKS ? timed_second : !RUNS && last;
  wire with_beat = STATUS_WITH_VALID && taken && raised;

  assign push = !rst && (taken || alone || run_ends);
  assign push_keep = taken ? keep : '0;
  assign push_last = !taken || beat_is_last;
  assign push_status = alone || with_beat ? code : earlier;

  wire keeps_status = rose && (STATUS_EARLY || STATUS_ALONE && in_answer) || RUNS && with_beat;

  always @(posedge clk) begin
    ended_before <= ended_ago[DELAY:0];
    was_raised <= raised;
    if (keeps_status) earlier <= code;
    if (push) in_answer <= !push_last;
    if (push && push_last) earlier <= '0;
    if (rst) begin
      ended_before <= '0;
      in_answer <= 1'b0;
      was_raised <= 1'b1;  // what was high through the reset has not risen
      earlier <= '0;
    end
  end

  // What a beat shows, apart from the lanes that it does not keep, and a status that may be another's.
  logic [8*LANES-1:0] kept_data;
  wire [7:0] own_status = STATUS_ALONE || STATUS_EARLY || !last ? '0 : code;
  wire [9*LANES+8:0] this_beat = {own_status, last, keep, kept_data};
  logic [9*LANES+8:0] stalled_beat;
  logic [9*LANES+8:0] opening_beat;  // of the latest answer
  logic has_answered = 1'b0;

  for (genvar lane = 0; lane < LANES; lane++) begin : g_kept
    assign kept_data[8*lane+:8] = keep[lane] ? data[8*lane+:8] : 8'd0;
  end

  // A core may answer from the clock at which it is first offered a request.
  int owed = 0;
  logic in_request = 1'b0;
  wire begins = asking && !in_request;
  wire opens_answer = push && !in_answer;
  wire surplus = (offered && !in_answer || alone) && owed == 0 && !begins;

  always @(posedge clk) begin
    stalled <= offered && !ready;
    stalled_beat <= this_beat;
    in_request <= (in_request || asking) && !asked;
    owed <= owed + 32'(begins) - 32'(opens_answer);
    if (opens_answer) begin
      opening_beat <= this_beat;
      has_answered <= 1'b1;
    end
    if (rst) begin
      stalled <= 1'b0;
      in_request <= 1'b0;
      owed <= 0;
      has_answered <= 1'b0;
    end
  end

  // The rules of a handshake, under the names that the harness gives them.
  wire lowest_lanes = (keep & (keep + 1'b1)) == '0;

  always @(posedge clk) begin
    if (!rst) begin
      if (stalled && !offered) begin
        $fatal(1, "broken rule valid-dropped: result.valid fell before result.ready took the beat");
      end else if (stalled && this_beat != stalled_beat) begin
        $fatal(1, "broken rule unstable: the result changed while it waited for result.ready");
      end else if (surplus && has_answered && this_beat == opening_beat) begin
        $fatal(1, "broken rule repeated-response: the core gave its last result again");
      end else if (surplus) begin
        $fatal(1, "broken rule unsolicited: the core gave a result, but no request is waiting for one");
      end else if (offered && !lowest_lanes) begin
        $fatal(1, "broken rule keep: result.keep is 0x%0h; the kept lanes must be the lowest", keep);
      end
    end
  end
endmodule

`default_nettype wire
