// A user's core for the exported bench. Its name, its parameter and its one width all differ from the bench's defaults.
module users_core #(
    parameter int BITS = 0
) (
    input wire clk,
    input wire rst,

    input  wire         s_axis_tvalid,
    output wire         s_axis_tready,
    input  wire         s_axis_tlast,
    input  wire [127:0] s_axis_tdata,
    input  wire [ 15:0] s_axis_tkeep,
    input  wire [ 31:0] s_axis_tuser,

    output wire         m_axis_tvalid,
    input  wire         m_axis_tready,
    output wire         m_axis_tlast,
    output wire [127:0] m_axis_tdata,
    output wire [ 15:0] m_axis_tkeep,
    output wire [  7:0] m_axis_tuser
);
  initial if (BITS != 128) $fatal(1, "PG_PARAMETERS or DATA_W had no effect");
  pg_checksum #(.DATA_W(128)) checksum (.*);
endmodule
