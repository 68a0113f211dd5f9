// Reads the extended capabilities (I-PEP 5.2.2) that pg_options_list passes on, and the
// I-PEP options among them (5.2.3 to 5.2.8). `start` clears the results.
//
// Latency: 2 clocks. Throughput: an octet a clock.
`default_nettype none

module pg_options_extended (
    input  wire         clk,
    input  wire         start,

    input  wire         in_opens,
    input  wire         in_valid,
    input  wire         in_last,
    input  wire  [ 7:0] in_octet,
    input  wire         second,

    output logic        bad,
    output logic        has_session,
    output logic        has_target,
    output logic        has_option_data,
    output logic [23:0] session,      // the Service Tag, then the Session ID
    output logic [47:0] target,       // the port, then the address
    output logic [ 7:0] option_data,  // in 16-bit words
    output logic [ 7:0] vendors,
    output logic [ 7:0] others,
    output logic [ 9:0] vendor_id,
    output logic [ 9:0] other_space,
    output logic [ 8:0] other_type
);
  // Stage 1 reads each octet both as a binding space and as a length and type.

  logic opens1, valid1, last1, escape1, ipep1, session1, target1, option_data1, vendor1, extension1;
  logic empty1, bare1, misfit1;
  logic [7:0] octet1;

  wire [3:0] words = in_octet[7:4], kind = in_octet[3:0];
  wire is_session = kind == pg_pkg::TYPE_SESSION, is_target = kind == pg_pkg::TYPE_TARGET;
  wire is_option_data = kind == pg_pkg::TYPE_OPTION_DATA, is_vendor = kind == pg_pkg::TYPE_VENDOR;
  wire is_extension = kind == pg_pkg::TYPE_EXTENSION;

  always_ff @(posedge clk) begin
    {opens1, valid1} <= {in_opens, in_valid};
    if (in_valid) begin
      {last1, octet1} <= {in_last, in_octet};
      {escape1, ipep1} <= {in_octet == 8'hff, in_octet == pg_pkg::SPACE_IPEP};
      {session1, target1, option_data1, vendor1, extension1} <= {is_session, is_target, is_option_data, is_vendor, is_extension};
      {empty1, bare1} <= {words == 4'd0, words == 4'd1};
      misfit1 <= is_session && words != 4'd3 || is_target && words != 4'd4 || is_option_data && words != 4'd2 ||
          (is_vendor || is_extension) && words == 4'd1;
    end
  end

  logic [4:0] at;    // one-hot: which of a capability's first five octets this is
  logic [4:0] left;  // in its data: the octets from this one on, plus 2
  logic data_ends, ipep, escaped;
  logic [7:0] space;
  // What this octet is, or is part of.
  logic in_session, in_target, in_option_data, in_vendor_id, in_space, in_type;
  logic first_vendor, first_other;

  wire ends = at[1] ? bare1 : !at[0] && data_ends;
  wire known = ipep && (session1 || target1 || option_data1 || vendor1);
  wire repeated = session1 && has_session || target1 && has_target || option_data1 && has_option_data;

  always_ff @(posedge clk) begin
    if (has_option_data && !second && (opens1 || valid1 && at[0])) bad <= 1'b1;

    if (valid1) begin
      at <= ends ? 5'd1 : at << 1;
      left <= at[1] ? {octet1[7:4], 1'b0} : left - 1'b1;
      data_ends <= !at[1] && left == 5'd4;
      if (last1 && !ends) bad <= 1'b1;

      if (in_session) session <= {session[15:0], octet1};
      if (in_target) target <= {target[39:0], octet1};
      if (in_option_data) option_data <= octet1;
      if (in_vendor_id && first_vendor) vendor_id <= vendor_id + 10'(octet1);  // each escape is worth its own 255
      if (in_space) other_space <= (at[2] ? 10'd256 : 10'd510) + 10'(octet1);
      if (in_type) other_type <= other_type + 9'(octet1);

      {in_option_data, in_type} <= '0;
      if (at[4]) in_session <= 1'b0;
      if (ends) in_target <= 1'b0;
      in_space <= in_space && escape1 && at[2];
      in_vendor_id <= in_vendor_id && escape1 && !at[4];
      if (in_vendor_id && escape1 && ends) bad <= 1'b1;

      if (at[0]) begin
        {space, ipep, escaped} <= {octet1, ipep1, escape1};
        {first_vendor, first_other} <= {vendors == '0, others == '0};
      end
      if (at[1]) begin
        if (empty1 || escaped && bare1 || ipep && (misfit1 || repeated)) bad <= 1'b1;
        if (ipep) begin
          {in_session, in_target, in_option_data, in_vendor_id} <= {session1, target1, option_data1, vendor1};
          {has_session, has_target, has_option_data} <= {has_session, has_target, has_option_data} | {session1, target1, option_data1};
          if (vendor1) vendors <= vendors + 1'b1;  // 255 of them do not fit
        end
        if (!known) begin
          if (others != 8'hff) others <= others + 1'b1;
          if (first_other) begin
            {other_space, other_type} <= {10'(space), escaped ? 9'd0 : 9'(octet1[3:0])};
            {in_space, in_type} <= {escaped, ipep && extension1};
          end
        end
      end
    end

    if (start) begin
      at <= 5'd1;
      {in_session, in_target, in_option_data, in_vendor_id, in_space, in_type} <= '0;
      {bad, has_session, has_target, has_option_data, session, target, option_data} <= '0;
      {vendors, others, vendor_id, other_space, other_type} <= '0;
    end
  end
endmodule

`default_nettype wire
