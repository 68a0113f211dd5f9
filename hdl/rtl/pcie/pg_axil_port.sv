// An AXI4-Lite slave for registers, one access at a time. `value` must follow
// `read_at` by a clock, and a register may take 3 clocks to follow `write`: no later
// access sees its old value. A write that is not of a whole register is ignored, and
// gets SLVERR.
`default_nettype none

module pg_axil_port (
    input  wire         clk,
    input  wire         rst,

    input  wire         s_axil_awvalid,
    output logic        s_axil_awready,
    input  wire  [11:0] s_axil_awaddr,
    input  wire         s_axil_wvalid,
    output logic        s_axil_wready,
    input  wire  [31:0] s_axil_wdata,
    input  wire  [ 3:0] s_axil_wstrb,
    output logic        s_axil_bvalid,
    input  wire         s_axil_bready,
    output logic [ 1:0] s_axil_bresp,
    input  wire         s_axil_arvalid,
    output logic        s_axil_arready,
    input  wire  [11:0] s_axil_araddr,
    output logic        s_axil_rvalid,
    input  wire         s_axil_rready,
    output logic [31:0] s_axil_rdata,
    output logic [ 1:0] s_axil_rresp,

    output logic        write,
    output logic [11:0] write_at,
    output logic [31:0] written,
    output logic [11:0] read_at,
    input  wire  [31:0] value
);
  localparam logic [1:0] OKAY = 2'b00, SLVERR = 2'b10;

  logic [2:1] reading;
  logic settling;
  wire unused = ^{s_axil_awaddr[1:0], s_axil_araddr[1:0]};

  assign s_axil_wready  = s_axil_awready;
  assign s_axil_arready = reading == '0 && !s_axil_rvalid && !settling;
  assign s_axil_rresp   = OKAY;

  always_ff @(posedge clk) begin
    s_axil_awready <= s_axil_awvalid && s_axil_wvalid && !s_axil_awready && !s_axil_bvalid;
    write <= s_axil_awready && &s_axil_wstrb;
    settling <= write;
    {write_at, written} <= {s_axil_awaddr[11:2], 2'b00, s_axil_wdata};
    if (s_axil_bready) s_axil_bvalid <= 1'b0;
    if (s_axil_awready) {s_axil_bvalid, s_axil_bresp} <= {1'b1, &s_axil_wstrb ? OKAY : SLVERR};

    reading <= {reading[1], s_axil_arvalid && s_axil_arready};
    if (s_axil_arready) read_at <= {s_axil_araddr[11:2], 2'b00};
    if (s_axil_rready) s_axil_rvalid <= 1'b0;
    if (reading[2]) {s_axil_rvalid, s_axil_rdata} <= {1'b1, value};

    if (rst) {s_axil_awready, write, settling, s_axil_bvalid, reading, s_axil_rvalid} <= '0;
  end
endmodule

`default_nettype wire
