// Follows the fields of LTP segments (RFC 5326 3), for both reading and writing.
// `at` is one-hot, by pg_ltp_pkg's numbers, and moves on with `step`.
//
// Two of its places are pauses and no field. ROUTE follows the extension counts and
// the short contents. MEASURE follows a length or a claim count, and may be left only
// when `amount` and `none` give that number. An undefined type is followed as some
// other: pg_ltp_rules has refused it by then.
`default_nettype none

module pg_ltp_grammar (
    input  wire                            clk,
    input  wire                            restart,
    input  wire                            step,
    input  wire  [                    7:0] octet,      // at CONTROL and COUNTS
    input  wire  [                   15:0] amount,     // less one
    input  wire                            none,

    output logic [pg_ltp_pkg::FIELDS-1:0] at,
    output logic                           is_number,  // an SDNV
    output logic                           is_octet,
    output logic                           is_absent   // a serial number of a segment that is no checkpoint
);
  logic [3:0] kind, headers, trailers;
  logic [15:0] claims;
  logic checkpoint, content_due, counting, last_claim;
  logic [pg_ltp_pkg::FIELDS-1:0] next;

  wire measured = at[pg_ltp_pkg::MEASURE];
  wire part_ends = at[pg_ltp_pkg::ROUTE] || at[pg_ltp_pkg::DATA] || measured && !counting && none ||
      at[pg_ltp_pkg::CLAIM_LENGTH] && last_claim;
  wire content = part_ends && headers == '0 && content_due;
  wire extension = part_ends && (headers != '0 || !content_due && trailers != '0);

  assign next[pg_ltp_pkg::CONTROL] = part_ends && headers == '0 && !content_due && trailers == '0;
  assign next[pg_ltp_pkg::ENGINE] = at[pg_ltp_pkg::CONTROL];
  assign next[pg_ltp_pkg::SESSION] = at[pg_ltp_pkg::ENGINE];
  assign next[pg_ltp_pkg::COUNTS] = at[pg_ltp_pkg::SESSION];
  assign next[pg_ltp_pkg::ROUTE] = at[pg_ltp_pkg::COUNTS] || at[pg_ltp_pkg::ACKNOWLEDGED] || at[pg_ltp_pkg::REASON];
  assign next[pg_ltp_pkg::MEASURE] = at[pg_ltp_pkg::SIZE] || at[pg_ltp_pkg::ANSWERS_REPORT] || at[pg_ltp_pkg::CLAIMS];
  assign next[pg_ltp_pkg::DATA] = measured && !counting && !none;

  // 3.1.4
  assign next[pg_ltp_pkg::TAG] = extension;
  assign next[pg_ltp_pkg::SIZE] = at[pg_ltp_pkg::TAG];

  // 3.2.1
  assign next[pg_ltp_pkg::CLIENT] = content && !kind[3];
  assign next[pg_ltp_pkg::OFFSET] = at[pg_ltp_pkg::CLIENT];
  assign next[pg_ltp_pkg::LENGTH] = at[pg_ltp_pkg::OFFSET];
  assign next[pg_ltp_pkg::CHECKPOINT] = at[pg_ltp_pkg::LENGTH];
  assign next[pg_ltp_pkg::ANSWERS_REPORT] = at[pg_ltp_pkg::CHECKPOINT];

  // 3.2.2
  assign next[pg_ltp_pkg::REPORT] = content && kind[3:2] == 2'b10 && !kind[0];
  assign next[pg_ltp_pkg::ANSWERS_CHECKPOINT] = at[pg_ltp_pkg::REPORT];
  assign next[pg_ltp_pkg::UPPER] = at[pg_ltp_pkg::ANSWERS_CHECKPOINT];
  assign next[pg_ltp_pkg::LOWER] = at[pg_ltp_pkg::UPPER];
  assign next[pg_ltp_pkg::CLAIMS] = at[pg_ltp_pkg::LOWER];
  assign next[pg_ltp_pkg::CLAIM_OFFSET] = measured && counting || at[pg_ltp_pkg::CLAIM_LENGTH] && !last_claim;
  assign next[pg_ltp_pkg::CLAIM_LENGTH] = at[pg_ltp_pkg::CLAIM_OFFSET];

  // 3.2.3, 3.2.4
  assign next[pg_ltp_pkg::ACKNOWLEDGED] = content && kind[3:2] == 2'b10 && kind[0];
  assign next[pg_ltp_pkg::REASON] = content && kind[3:2] == 2'b11;

  wire next_octet = next[pg_ltp_pkg::CONTROL] || next[pg_ltp_pkg::COUNTS] || extension || next[pg_ltp_pkg::REASON];
  wire next_absent = !checkpoint && (next[pg_ltp_pkg::CHECKPOINT] || next[pg_ltp_pkg::ANSWERS_REPORT]);
  wire next_other = next[pg_ltp_pkg::ROUTE] || next[pg_ltp_pkg::MEASURE] || next[pg_ltp_pkg::DATA];

  always_ff @(posedge clk) begin
    if (step) begin
      {at, is_octet, is_absent} <= {next, next_octet, next_absent};
      is_number <= !next_octet && !next_absent && !next_other;
    end

    // A field's last clock is the one that counts.
    if (at[pg_ltp_pkg::CONTROL]) kind <= octet[3:0];
    checkpoint <= kind[3:2] == '0 && kind[1:0] != '0;
    if (at[pg_ltp_pkg::COUNTS]) begin
      {headers, trailers} <= octet;
      content_due <= !(kind[3:2] == 2'b11 && kind[0]);
    end
    if (at[pg_ltp_pkg::TAG] && step) begin
      if (headers != '0) headers <= headers - 1'b1;
      else trailers <= trailers - 1'b1;
    end
    if (at[pg_ltp_pkg::CLIENT] || at[pg_ltp_pkg::REPORT] || at[pg_ltp_pkg::ACKNOWLEDGED] || at[pg_ltp_pkg::REASON]) begin
      content_due <= 1'b0;
    end

    if (!measured) counting <= at[pg_ltp_pkg::CLAIMS];
    if (measured) claims <= amount;
    else if (at[pg_ltp_pkg::CLAIM_LENGTH] && step) claims <= claims - 1'b1;
    if (at[pg_ltp_pkg::CLAIM_OFFSET]) last_claim <= claims == '0;

    if (restart) begin
      at <= pg_ltp_pkg::FIELDS'(1) << pg_ltp_pkg::CONTROL;
      {is_number, is_octet, is_absent} <= 3'b010;
    end
  end
endmodule

`default_nettype wire
