// Puts a register on every port of the block that the macro PG_CORE names, behind
// four pins, so that each timed path starts and ends inside the chip. The inputs
// come from a shift register and the outputs are folded into another. It is for
// timing only: the registers break the handshake.
`default_nettype none

module pg_registered #(
    parameter int DATA_W = 64
) (
    input  wire  clk,
    input  wire  rst_pin,
    input  wire  in_pin,
    output logic out_pin
);
  localparam int BEAT_W = DATA_W + DATA_W / 8 + 3;  // with valid, last and the other side's ready
  localparam int IN_W = BEAT_W + 32, OUT_W = BEAT_W + 8;

  logic rst;
  logic s_axis_tvalid, s_axis_tready, s_axis_tlast, m_axis_tvalid, m_axis_tready, m_axis_tlast;
  logic [DATA_W-1:0] s_axis_tdata, m_axis_tdata;
  logic [DATA_W/8-1:0] s_axis_tkeep, m_axis_tkeep;
  logic [31:0] s_axis_tuser;
  logic [7:0] m_axis_tuser;

  logic [IN_W-1:0] shift_in, inputs;
  logic [OUT_W-1:0] outputs, shift_out;

  assign {s_axis_tuser, s_axis_tkeep, s_axis_tdata, m_axis_tready, s_axis_tlast, s_axis_tvalid} = inputs;

  always_ff @(posedge clk) begin
    rst <= rst_pin;
    shift_in <= {shift_in[IN_W-2:0], in_pin};
    inputs <= inputs ^ shift_in;  // a plain copy would be merged with the shift register
    outputs <= {m_axis_tuser, m_axis_tkeep, m_axis_tdata, m_axis_tlast, m_axis_tvalid, s_axis_tready};
    {out_pin, shift_out} <= {shift_out, 1'b0} ^ {1'b0, outputs};
  end

  `PG_CORE core (.*);
endmodule

`default_nettype wire
