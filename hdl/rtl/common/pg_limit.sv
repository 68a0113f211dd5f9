// Cuts a response off at MAX_PACKET octets, and makes it TOO_LONG unless it has an
// error already.
//
// Latency: 1 clock. Throughput: a beat a clock.
`default_nettype none

module pg_limit #(
    parameter  int OCTETS  = 8,
    localparam int COUNT_W = $clog2(OCTETS) + 1
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 in_valid,
    input  wire                 in_last,
    input  wire  [8*OCTETS-1:0] in_data,
    input  wire  [ COUNT_W-1:0] in_count,
    input  wire  [         7:0] in_status,

    output logic                out_valid,
    output logic                out_last,
    output logic [8*OCTETS-1:0] out_data,
    output logic [ COUNT_W-1:0] out_count,
    output logic [         7:0] out_status
);
  localparam int BEATS = (pg_pkg::MAX_PACKET + 1) / OCTETS;

  logic [$clog2(BEATS)-1:0] beats;
  logic brim, over;  // a full beat would now pass the limit; one has

  always_ff @(posedge clk) begin
    if (in_valid) begin
      beats <= in_last ? '0 : beats + 1'b1;
      brim  <= !in_last && (brim || beats == $clog2(BEATS)'(BEATS - 2));
      over  <= !in_last && brim;
    end
    out_valid <= in_valid && (in_last || !brim);
    {out_last, out_data, out_count} <= {in_last, in_data, in_count};
    out_status <= !in_status[7] && (over || brim && in_count[COUNT_W-1]) ? pg_pkg::STATUS_TOO_LONG : in_status;
    if (rst) {beats, brim, over, out_valid} <= '0;
  end
endmodule

`default_nettype wire
