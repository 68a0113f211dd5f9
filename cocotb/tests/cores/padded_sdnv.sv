// Encodes a value as an SDNV that always has ten octets, which the standard allows. They come
// as a run of valid, after one octet of its own. Its request is on an interface.
interface value_bus;
  logic tvalid, tready;
  logic [63:0] tdata;
endinterface

module padded_sdnv (
    input  wire       clk,
    input  wire       rst,
    input  wire [7:0] fault,
    output wire       sending,
    output wire [7:0] octet
);
  localparam int LOSES_TOP_BIT = 1;
  localparam int OCTETS = 11;

  value_bus s_axis ();

  logic [7*OCTETS-1:0] groups;
  logic [3:0] left;

  assign s_axis.tready = left == 0;
  assign sending = left != 0;
  assign octet = {left != 1, groups[7*OCTETS-1-:7]};

  always @(posedge clk) begin
    if (sending) begin
      groups <= groups << 7;
      left   <= left - 1'b1;
    end else if (s_axis.tvalid) begin
      groups <= {13'h1fc0, s_axis.tdata[63] && fault != LOSES_TOP_BIT, s_axis.tdata[62:0]};
      left   <= 4'(OCTETS);
    end
    if (rst) left <= '0;
  end
endmodule
