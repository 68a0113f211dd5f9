// The ECP5's block RAM, for simulating a netlist: Yosys has only its ports.
//
// It models the one use that the blocks make of it: port A writes and port B reads,
// on the rising edge, with no output register, reset or chip select. Any other use
// stops the simulation. A read of bits that are being written gives noise, since
// the RTL promises not to rely on one.
`default_nettype none

module DP16KD #(
    parameter int DATA_WIDTH_A = 18, DATA_WIDTH_B = 18,
    parameter logic [63:0] REGMODE_A = "NOREG", REGMODE_B = "NOREG", CLKAMUX = "CLKA", CLKBMUX = "CLKB",
    parameter logic [63:0] CSDECODE_A = "0b000", CSDECODE_B = "0b000",
    // verilator lint_off UNUSEDPARAM
    // These bear only on resets, and on reading through the port that writes.
    parameter logic [127:0] GSR = "", RESETMODE = "", ASYNC_RESET_RELEASE = "", WRITEMODE_A = "", WRITEMODE_B = "",
    // verilator lint_on UNUSEDPARAM
    parameter logic [319:0]
        INITVAL_00 = 320'h0, INITVAL_01 = 320'h0, INITVAL_02 = 320'h0, INITVAL_03 = 320'h0, INITVAL_04 = 320'h0,
        INITVAL_05 = 320'h0, INITVAL_06 = 320'h0, INITVAL_07 = 320'h0, INITVAL_08 = 320'h0, INITVAL_09 = 320'h0,
        INITVAL_0A = 320'h0, INITVAL_0B = 320'h0, INITVAL_0C = 320'h0, INITVAL_0D = 320'h0, INITVAL_0E = 320'h0,
        INITVAL_0F = 320'h0, INITVAL_10 = 320'h0, INITVAL_11 = 320'h0, INITVAL_12 = 320'h0, INITVAL_13 = 320'h0,
        INITVAL_14 = 320'h0, INITVAL_15 = 320'h0, INITVAL_16 = 320'h0, INITVAL_17 = 320'h0, INITVAL_18 = 320'h0,
        INITVAL_19 = 320'h0, INITVAL_1A = 320'h0, INITVAL_1B = 320'h0, INITVAL_1C = 320'h0, INITVAL_1D = 320'h0,
        INITVAL_1E = 320'h0, INITVAL_1F = 320'h0, INITVAL_20 = 320'h0, INITVAL_21 = 320'h0, INITVAL_22 = 320'h0,
        INITVAL_23 = 320'h0, INITVAL_24 = 320'h0, INITVAL_25 = 320'h0, INITVAL_26 = 320'h0, INITVAL_27 = 320'h0,
        INITVAL_28 = 320'h0, INITVAL_29 = 320'h0, INITVAL_2A = 320'h0, INITVAL_2B = 320'h0, INITVAL_2C = 320'h0,
        INITVAL_2D = 320'h0, INITVAL_2E = 320'h0, INITVAL_2F = 320'h0, INITVAL_30 = 320'h0, INITVAL_31 = 320'h0,
        INITVAL_32 = 320'h0, INITVAL_33 = 320'h0, INITVAL_34 = 320'h0, INITVAL_35 = 320'h0, INITVAL_36 = 320'h0,
        INITVAL_37 = 320'h0, INITVAL_38 = 320'h0, INITVAL_39 = 320'h0, INITVAL_3A = 320'h0, INITVAL_3B = 320'h0,
        INITVAL_3C = 320'h0, INITVAL_3D = 320'h0, INITVAL_3E = 320'h0, INITVAL_3F = 320'h0
) (
    input  wire CLKA, CEA, OCEA, WEA, RSTA, CSA2, CSA1, CSA0,
    input  wire ADA13, ADA12, ADA11, ADA10, ADA9, ADA8, ADA7, ADA6, ADA5, ADA4, ADA3, ADA2, ADA1, ADA0,
    input  wire DIA17, DIA16, DIA15, DIA14, DIA13, DIA12, DIA11, DIA10, DIA9,
                DIA8, DIA7, DIA6, DIA5, DIA4, DIA3, DIA2, DIA1, DIA0,
    output wire DOA17, DOA16, DOA15, DOA14, DOA13, DOA12, DOA11, DOA10, DOA9,
                DOA8, DOA7, DOA6, DOA5, DOA4, DOA3, DOA2, DOA1, DOA0,
    input  wire CLKB, CEB, OCEB, WEB, RSTB, CSB2, CSB1, CSB0,
    input  wire ADB13, ADB12, ADB11, ADB10, ADB9, ADB8, ADB7, ADB6, ADB5, ADB4, ADB3, ADB2, ADB1, ADB0,
    input  wire DIB17, DIB16, DIB15, DIB14, DIB13, DIB12, DIB11, DIB10, DIB9,
                DIB8, DIB7, DIB6, DIB5, DIB4, DIB3, DIB2, DIB1, DIB0,
    output wire DOB17, DOB16, DOB15, DOB14, DOB13, DOB12, DOB11, DOB10, DOB9,
                DOB8, DOB7, DOB6, DOB5, DOB4, DOB3, DOB2, DOB1, DOB0
);
  localparam int W = DATA_WIDTH_A;
  localparam int STEP = W < 9 ? W : W / 9 * 8;  // addresses count bits, but not each ninth
  localparam logic [319:0] INITIAL =
      INITVAL_3F | INITVAL_3E | INITVAL_3D | INITVAL_3C | INITVAL_3B | INITVAL_3A | INITVAL_39 | INITVAL_38 |
      INITVAL_37 | INITVAL_36 | INITVAL_35 | INITVAL_34 | INITVAL_33 | INITVAL_32 | INITVAL_31 | INITVAL_30 |
      INITVAL_2F | INITVAL_2E | INITVAL_2D | INITVAL_2C | INITVAL_2B | INITVAL_2A | INITVAL_29 | INITVAL_28 |
      INITVAL_27 | INITVAL_26 | INITVAL_25 | INITVAL_24 | INITVAL_23 | INITVAL_22 | INITVAL_21 | INITVAL_20 |
      INITVAL_1F | INITVAL_1E | INITVAL_1D | INITVAL_1C | INITVAL_1B | INITVAL_1A | INITVAL_19 | INITVAL_18 |
      INITVAL_17 | INITVAL_16 | INITVAL_15 | INITVAL_14 | INITVAL_13 | INITVAL_12 | INITVAL_11 | INITVAL_10 |
      INITVAL_0F | INITVAL_0E | INITVAL_0D | INITVAL_0C | INITVAL_0B | INITVAL_0A | INITVAL_09 | INITVAL_08 |
      INITVAL_07 | INITVAL_06 | INITVAL_05 | INITVAL_04 | INITVAL_03 | INITVAL_02 | INITVAL_01 | INITVAL_00;

  wire [13:0] write_at = {
      ADA13, ADA12, ADA11, ADA10, ADA9, ADA8, ADA7, ADA6, ADA5, ADA4, ADA3, ADA2, ADA1, ADA0
  };
  wire [13:0] read_at = {
      ADB13, ADB12, ADB11, ADB10, ADB9, ADB8, ADB7, ADB6, ADB5, ADB4, ADB3, ADB2, ADB1, ADB0
  };
  wire [35:0] in = {
      DIB17, DIB16, DIB15, DIB14, DIB13, DIB12, DIB11, DIB10, DIB9,
      DIB8, DIB7, DIB6, DIB5, DIB4, DIB3, DIB2, DIB1, DIB0,
      DIA17, DIA16, DIA15, DIA14, DIA13, DIA12, DIA11, DIA10, DIA9,
      DIA8, DIA7, DIA6, DIA5, DIA4, DIA3, DIA2, DIA1, DIA0
  };
  logic [35:0] out = '0;
  assign {
      DOB17, DOB16, DOB15, DOB14, DOB13, DOB12, DOB11, DOB10, DOB9,
      DOB8, DOB7, DOB6, DOB5, DOB4, DOB3, DOB2, DOB1, DOB0,
      DOA17, DOA16, DOA15, DOA14, DOA13, DOA12, DOA11, DOA10, DOA9,
      DOA8, DOA7, DOA6, DOA5, DOA4, DOA3, DOA2, DOA1, DOA0
  } = W == 36 ? out : {out[17:0], 18'bx};

  logic [35:0] memory[16384/STEP];

  initial begin
    if (DATA_WIDTH_B != W || REGMODE_A != "NOREG" || REGMODE_B != "NOREG" || CLKAMUX != "CLKA" || CLKBMUX != "CLKB" ||
        CSDECODE_A != "0b000" || CSDECODE_B != "0b000" || INITIAL != 0)
      $fatal(1, "FAIL %m: the model of DP16KD lacks this mode");
    for (int i = 0; i < 16384 / STEP; i++) memory[i] = '0;
  end

  // From 18 bits, the low address pins enable nine bits each.
  wire [35:0] enabled = W < 18 ? '1 : {{9{ADA3}}, {9{ADA2}}, {9{ADA1}}, {9{ADA0}}};
  wire [35:0] written = CEA && WEA ? enabled : '0;
  wire [31:0] write_word = 32'(write_at) / STEP, read_word = 32'(read_at) / STEP;
  wire [35:0] clash = write_word == read_word ? written : '0;
  wire unused = OCEA ^ OCEB;

  always @(posedge CLKA) if (CEA && WEA) memory[write_word] <= memory[write_word] & ~written | in & written;

  always @(posedge CLKB) begin
    if (CEB) out <= memory[read_word] ^ clash & 36'({$urandom, $urandom});
    if (WEB || RSTA || RSTB || {CSA2, CSA1, CSA0, CSB2, CSB1, CSB0} != 0)
      $fatal(1, "FAIL %m: the model of DP16KD lacks resets, chip selects and writes through port B");
  end
endmodule

`default_nettype wire
