// The contexts of `compress` and `decompress`. For each request it gives a plan as
// soon as the header is known, and the status once the verdict is. The context
// changes only then, and before the next request reads it.
//
// With `hold` the plan waits for the verdict too. The inputs stay steady until
// `finish`, which releases the request, its outcome and its verdict.
//
// Latency: 4 clocks to the plan. Throughput: a request every 7 clocks.
`default_nettype none

module pg_header_context #(
    parameter  int CONTEXTS = 256,
    localparam int SLOT_W   = CONTEXTS > 1 ? $clog2(CONTEXTS) : 1
) (
    input  wire               clk,
    input  wire               rst,
    output logic              ready,

    input  wire               request_valid,
    input  wire  [SLOT_W-1:0] slot,
    input  wire               packet,
    input  wire               opening,
    input  wire               resume,
    input  wire               compressed,  // the header has `id`, not `ports`
    input  wire               hold,        // 105 will do in the pseudo-header, as well as 6
    input  wire  [       7:0] refusal,     // what is wrong with the operation or slot, or OK
    input  wire  [       7:0] hindrance,   // what keeps it from the context, or OK
    input  wire  [       7:0] outcome,     // its status if all else is good
    input  wire  [      31:0] ports,
    input  wire  [       7:0] id,
    input  wire               has_seq,
    input  wire  [      31:0] seq,
    input  wire               has_ack,
    input  wire  [      47:0] ack,         // with the window below it

    input  wire               verdict_valid,
    input  wire               too_long,
    input  wire               bad_length,
    input  wire               bad_header,
    input  wire               sum_good,
    input  wire               sum_105,

    output logic              plan_valid,
    output logic              convert,
    output logic              was_105,
    output logic [      31:0] own_ports,
    output logic [       7:0] own_id,
    output logic [      31:0] new_seq,
    output logic [      47:0] new_ack,
    output logic              seq_changed,
    output logic              ack_changed,
    output logic              primed,

    output logic              finish,
    output logic [       7:0] status
);
  logic is_open, commit;
  logic [31:0] old_seq;
  logic [47:0] old_ack;

  pg_context_ram #(.WIDTH(122), .CONTEXTS(CONTEXTS)) contexts (
      .clk, .rst, .ready, .slot, .read_data({is_open, primed, own_ports, own_id, old_seq, old_ack}), .write(commit),
      .write_data({packet || opening, opening ? {resume, ports, id} : {primed || convert, own_ports, own_id}, new_seq, new_ack})
  );

  logic [3:1] step;
  logic busy, waiting, finished;
  logic foreign3, hindered3, plain3, refused4, hindered4, fit4;
  logic [7:0] refusal4, hindrance4;

  wire begins = request_valid && !busy;
  wire judge = waiting && verdict_valid;
  wire bad_sum = !sum_good && !was_105;
  wire damaged = packet && (bad_header || bad_sum);
  assign was_105 = hold && sum_105;

  always_ff @(posedge clk) begin
    step <= {step[2:1], begins};
    busy <= begins || busy && !finished;
    waiting <= step[3] || waiting && !verdict_valid;

    // Clock 3.
    foreign3 <= packet && (compressed ? id != own_id : ports != own_ports);
    hindered3 <= hindrance != pg_pkg::STATUS_OK;
    plain3 <= outcome == pg_pkg::STATUS_OK;
    seq_changed <= seq != old_seq;
    ack_changed <= ack != old_ack;
    new_seq <= has_seq ? seq : old_seq;
    new_ack <= has_ack ? ack : old_ack;

    // Clock 4. The verdict on the length ranks between these two.
    refused4 <= refusal[7] || packet && !is_open;
    refusal4 <= refusal[7] ? refusal : pg_pkg::STATUS_NO_CONTEXT;
    hindered4 <= hindered3 || foreign3 || !is_open && !opening;
    hindrance4 <= hindered3 ? hindrance : is_open ? pg_pkg::STATUS_WRONG_CONTEXT : pg_pkg::STATUS_NO_CONTEXT;
    fit4 <= !refusal[7] && !hindered3 && !foreign3 && (is_open || opening) && !(packet && outcome[7]);
    convert <= packet && !refusal[7] && !hindered3 && !foreign3 && is_open && plain3;
    plan_valid <= hold ? judge : step[3];

    // Clock 5, at the earliest.
    finish <= judge;
    commit <= judge && fit4 && !too_long && !bad_length && !damaged;
    if (too_long) status <= pg_pkg::STATUS_TOO_LONG;
    else if (refused4) status <= refusal4;
    else if (bad_length) status <= packet ? pg_pkg::STATUS_MALFORMED_IP : pg_pkg::STATUS_BAD_REQUEST;
    else if (hindered4) status <= hindrance4;
    else if (!damaged) status <= packet ? outcome : pg_pkg::STATUS_OK;
    else if (!compressed) status <= pg_pkg::STATUS_DAMAGED;
    else status <= bad_header ? pg_pkg::STATUS_BAD_IP_CHECKSUM : pg_pkg::STATUS_BAD_CHECKSUM;

    finished <= finish;  // the write takes a clock more to reach the RAM
    if (rst) {step, busy, waiting, plan_valid, finish, commit, finished} <= '0;
  end
endmodule

`default_nettype wire
