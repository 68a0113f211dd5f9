// Applies the rules of RFC 5326 3 to a datagram's fields, and gives the first that is
// broken. `field` is one-hot, or zero on a clock without one. `fault` is the caller's
// own finding, and comes before the rules of the same field.
//
// Latency: 4 clocks from `last` to `status`. Throughput: a field a clock.
`default_nettype none

module pg_ltp_rules (
    input  wire                            clk,
    input  wire                            rst,
    input  wire  [pg_ltp_pkg::FIELDS-1:0] field,
    input  wire  [                   63:0] value,
    input  wire  [                    7:0] fault,
    input  wire                            last,
    output logic [                    7:0] status
);
  logic [pg_ltp_pkg::FIELDS-1:0] field1;
  logic [63:0] previous, value1, span, claimed;
  logic [64:0] sum1, difference1;
  logic [7:0] fault1, fault2, fault3;
  logic [4:1] lasts;
  logic zero1, huge1, version1, undefined1, repeats1, first_claim;
  logic version2, undefined2, endless2, wraps2, no_checkpoint2, no_report2, bounds2, no_claims2, empty2;
  logic follows2, behind2, ends2, beyond2;
  wire unused = ^field1;

  always_ff @(posedge clk) begin
    if (field != '0) previous <= value;
    {field1, value1, fault1} <= {field, value, fault};
    sum1 <= {1'b0, previous} + {1'b0, value};
    difference1 <= {1'b0, previous} - {1'b0, value};
    repeats1 <= previous == value;
    zero1 <= value == '0;
    huge1 <= value[63:16] != '0;
    version1 <= value[7:4] != '0;
    undefined1 <= value[3:0] == 4'd5 || value[3:0] == 4'd6 || value[3:1] == 3'd5;

    fault2 <= fault1;
    version2 <= field1[pg_ltp_pkg::CONTROL] && version1;
    undefined2 <= field1[pg_ltp_pkg::CONTROL] && undefined1;
    endless2 <= (field1[pg_ltp_pkg::SIZE] || field1[pg_ltp_pkg::LENGTH] || field1[pg_ltp_pkg::CLAIMS]) && huge1;
    wraps2 <= field1[pg_ltp_pkg::LENGTH] && sum1[64];
    no_checkpoint2 <= field1[pg_ltp_pkg::CHECKPOINT] && zero1;
    no_report2 <= (field1[pg_ltp_pkg::REPORT] || field1[pg_ltp_pkg::ACKNOWLEDGED]) && zero1;
    bounds2 <= field1[pg_ltp_pkg::LOWER] && (difference1[64] || repeats1);
    no_claims2 <= field1[pg_ltp_pkg::CLAIMS] && zero1;
    empty2 <= field1[pg_ltp_pkg::CLAIM_LENGTH] && zero1;
    follows2 <= field1[pg_ltp_pkg::CLAIM_OFFSET] && !first_claim;
    behind2 <= value1 <= claimed;
    ends2 <= field1[pg_ltp_pkg::CLAIM_LENGTH];
    beyond2 <= sum1 > {1'b0, span};
    if (field1[pg_ltp_pkg::LOWER]) {first_claim, span} <= {1'b1, difference1[63:0]};
    if (field1[pg_ltp_pkg::CLAIM_LENGTH]) {first_claim, claimed} <= {1'b0, sum1[63:0]};

    if (fault2[7]) fault3 <= fault2;
    else if (version2) fault3 <= pg_pkg::STATUS_BAD_VERSION;
    else if (undefined2) fault3 <= pg_pkg::STATUS_BAD_TYPE;
    else if (endless2) fault3 <= pg_pkg::STATUS_TRUNCATED;
    else if (wraps2) fault3 <= pg_pkg::STATUS_BAD_OFFSET;
    else if (no_checkpoint2) fault3 <= pg_pkg::STATUS_ZERO_CHECKPOINT;
    else if (no_report2) fault3 <= pg_pkg::STATUS_ZERO_REPORT;
    else if (bounds2) fault3 <= pg_pkg::STATUS_BAD_BOUNDS;
    else if (no_claims2) fault3 <= pg_pkg::STATUS_NO_CLAIMS;
    else if (empty2) fault3 <= pg_pkg::STATUS_EMPTY_CLAIM;
    else if (follows2 && behind2) fault3 <= pg_pkg::STATUS_CLAIM_ORDER;
    else fault3 <= ends2 && beyond2 ? pg_pkg::STATUS_CLAIM_BOUNDS : pg_pkg::STATUS_OK;

    // After reset, what was on the way is forgotten like the end of a datagram.
    lasts <= rst ? '1 : {lasts[3:1], last};
    if (lasts[4] || !status[7]) status <= fault3;
  end
endmodule

`default_nettype wire
