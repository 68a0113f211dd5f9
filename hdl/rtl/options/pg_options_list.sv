// Follows a SYN's two lists of TCP options, and passes on the bodies of its extended
// capabilities (I-PEP 5.2.2). It adds what Option Data holds of SCPS-TP's own options to
// what pg_options_skim found in the header, which `start` loads.
//
// Latency: 2 clocks. Throughput: an octet a clock.
`default_nettype none

module pg_options_list (
    input  wire         clk,

    input  wire         start,
    input  wire         header_bad,
    input  wire         header_boundary,
    input  wire         header_corruption,
    input  wire  [ 2:0] header_snacks,
    input  wire  [31:0] header_hole,
    input  wire  [ 5:0] header_vector_len,

    input  wire         in_valid,
    input  wire         in_last,
    input  wire  [ 7:0] in_octet,
    input  wire         second,

    output logic        opens,  // an option other than padding starts
    output logic        valid,
    output logic        last,   // of its option
    output logic [ 7:0] octet,

    output logic        bad,
    output logic        has_boundary,
    output logic        has_corruption,
    output logic [ 7:0] snacks,
    output logic [31:0] hole,
    output logic [ 7:0] vector_len
);
  // Stage 1 reads each octet both as a kind and as a length.

  logic valid1, last1, eol1, padding1, capabilities1, snack1, boundary1, corruption1, two1, short1;
  logic [7:0] octet1;

  always_ff @(posedge clk) begin
    valid1 <= in_valid;
    if (in_valid) begin
      {last1, octet1} <= {in_last, in_octet};
      eol1 <= in_octet == pg_pkg::KIND_EOL;
      padding1 <= in_octet <= pg_pkg::KIND_NOP;
      capabilities1 <= in_octet == pg_pkg::KIND_CAPABILITIES;
      snack1 <= in_octet == pg_pkg::KIND_SNACK;
      boundary1 <= in_octet == pg_pkg::KIND_RECORD_BOUNDARY;
      corruption1 <= in_octet == pg_pkg::KIND_CORRUPTION;
      {two1, short1} <= {in_octet == 8'd2, in_octet < 8'd6};
    end
  end

  logic at_kind, at_length, in_body;  // none of them, after End of Option List
  logic offered;                      // the first Capabilities has passed
  logic extended, snack, bare;        // what this option is; a bare one has no body
  logic first_snack, body_ends;
  logic [7:0] left;                   // octets of the option after this one, plus 3
  logic [3:0] in_hole;                // ones for the octets of `hole` to come

  wire begins = at_kind && !padding1;
  wire continues = begins || at_length && !two1 || in_body && !body_ends;

  always_ff @(posedge clk) begin
    opens <= valid1 && begins;
    valid <= valid1 && in_body && extended;
    {last, octet} <= {body_ends, octet1};

    if (valid1) begin
      at_kind <= last1 || (at_kind ? padding1 && !eol1 : (at_length || in_body) && !continues);
      at_length <= begins;
      in_body <= continues && !at_kind;
      left <= at_length ? octet1 : left - 1'b1;
      body_ends <= at_length ? octet1 == 8'd3 : left == 8'd4;
      in_hole <= at_length ? {4{first_snack}} : in_hole >> 1;
      if (in_hole[0]) hole <= {hole[23:0], octet1};
      if (last1 && continues) bad <= 1'b1;

      if (at_kind) begin
        {extended, snack, bare} <= {capabilities1 && offered, snack1, boundary1 || corruption1};
        first_snack <= snack1 && snacks == '0;
        if (capabilities1) offered <= 1'b1;
        if (boundary1) has_boundary <= 1'b1;
        if (corruption1) has_corruption <= 1'b1;
        if (snack1 && second) snacks <= snacks + 1'b1;
      end
      if (at_length) begin
        // Capabilities come in 16-bit words, so a run of them has the same least length as a SNACK.
        if (padding1 || (extended || snack) && short1 || bare && !two1) bad <= 1'b1;
        if (first_snack) vector_len <= octet1 - 8'd6;
      end
    end

    if (start) begin
      {at_kind, at_length, in_body, offered, in_hole} <= 8'h80;
      {bad, has_boundary, has_corruption, hole} <= {header_bad, header_boundary, header_corruption, header_hole};
      {snacks, vector_len} <= {8'(header_snacks), 8'(header_vector_len)};
    end
  end
endmodule

`default_nettype wire
