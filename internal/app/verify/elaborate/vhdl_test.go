package elaborate

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/harness"
)

const (
	beatPackage = `library ieee; use ieee.std_logic_1164.all;
package beats is
  type beat is record valid : std_logic; data : std_logic_vector(31 downto 0); end record;
end;
`
	flipEntity = `library ieee; use ieee.std_logic_1164.all;
library base; use base.beats.all;
entity Flip is
  generic (Data_W : positive := 8; Invert : boolean := false);
  port (clk : in std_logic; Input : in beat; in_ready : out std_logic;
        data : out std_logic_vector(Data_W - 1 downto 0); valid : out std_logic; ready : in std_logic);
end;
architecture rtl of Flip is begin
  data <= Input.data(data'range) xor x"20202020" when Invert else Input.data(data'range);
  valid <= Input.valid;
  in_ready <= ready;
  process (clk) begin
    if rising_edge(clk) then
      assert Input.valid = '0' or Input.data /= x"21212121" report "shouting" severity failure;
    end if;
  end process;
end;
`
	vhdlList = "flip.vhd --work=base beats.vhd "
)

func vhdlProject(wrapper string) files {
	return files{"beats.vhd": beatPackage, "flip.vhd": flipEntity, "dut.sv": wrapper}
}

func TestVHDLCoreRunsUnderItsOwnNames(t *testing.T) {
	t.Parallel()
	o := Options{Params: []string{"invert=false", "INVERT=true"}, Offered: []string{"DATA_W=32", "RANGES=2"}}
	top, err := load(t, vhdlProject(""), vhdlList+"--top flip", o)
	require.NoError(t, err)
	assert.True(t, top.VHDL)
	assert.ElementsMatch(t, []string{
		"input [0:0] clk", "input [0:0] Input.valid", "input [31:0] Input.data", "output [0:0] in_ready",
		"output [31:0] data", "output [0:0] valid", "input [0:0] ready",
	}, describe(top))
	assert.Contains(t, top.Instance(flatNets), "`ifdef PG_MIXED_LANGUAGE\n  Flip #(\n    .DATA_W(32),\n    .INVERT(1'b1)\n  )\n`else\n  Flip\n`endif\n  core (")

	nets := map[string]string{
		"clk": "clk", "Input.data": "s_axis_tdata", "Input.valid": "s_axis_tvalid", "in_ready": "s_axis_tready",
		"data": "m_axis_tdata", "valid": "m_axis_tvalid", "ready": "m_axis_tready",
	}
	answer, err := echo(t, top, nets, []byte("perigeeorbit"))
	require.NoError(t, err)
	assert.Equal(t, "PERIGEEORBIT", string(answer))

	_, err = echo(t, top, nets, []byte("!!!!"))
	var violation *harness.Violation
	require.ErrorAs(t, err, &violation)
	assert.Contains(t, violation.Detail+violation.Log, "my $ip/flip.vhd:14")
}

func TestVerilogMayWrapOneEntity(t *testing.T) {
	t.Parallel()
	wrapper := `module dut #(parameter DATA_W = 8, parameter OWN = 0) (output [DATA_W-1:0] data);
  Flip core(.data(data));
  if (OWN != 1) $error("OWN is not set");
endmodule`
	digest := func(options string) string {
		top, err := load(t, vhdlProject(wrapper), vhdlList+"dut.sv -GOWN=1 -GDATA_W=32 "+options, Options{})
		require.NoError(t, err)
		assert.False(t, top.VHDL)
		assert.Equal(t, []string{"output [31:0] data"}, describe(top))
		return top.Digest
	}
	assert.NotEqual(t, digest(""), digest("-Ginvert=true"))
}

func TestBadVHDLOrMixIsRefused(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ body, options, says string }{
		{options: "--top flip -GDEPTH=1", says: "no generic DEPTH"},
		{options: "--top flip -GDATA_W", says: `the generic "DATA_W" is not NAME=VALUE`},
		{options: "--top flip dut.sv", says: "a VHDL top takes only VHDL, so leave out "},
		{body: "Flip #(.Data_W(8)) core();", options: "dut.sv", says: "the Verilog gives parameters to the VHDL entity Flip"},
		{body: "FLIP core();", options: "dut.sv -GDATA_W=32", says: "so write Flip"},
		{body: "Flip a(); other b();", options: "dut.sv other.vhd", says: "the VHDL entities Flip and other, and may have only one"},
	} {
		project := vhdlProject("module dut; " + c.body + " endmodule")
		project["other.vhd"] = "entity other is end;"
		_, err := load(t, project, vhdlList+c.options, Options{})
		assert.ErrorContains(t, err, c.says)
	}
}

func TestGenericIsOneVerilogLiteral(t *testing.T) {
	for vhdl, verilog := range map[string]string{
		"-3": "-3", "TRUE": "1'b1", "'0'": "1'b0", `X"0_fF"`: "12'h0ff", `b"01"`: "2'b01", "fast": `"fast"`, `"a b"`: `"a b"`, "1), .Q(\"\n": `"1), .Q(\"\n"`,
	} {
		assert.Equal(t, verilog, verilogValue(vhdl))
	}
}
