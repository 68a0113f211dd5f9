package elaborate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const stream = `interface stream #(parameter W = 8, parameter LANES = W / 8, localparam TOP = W - 1) (input logic clk, rst_n);
  typedef struct packed { logic [2:0] id; logic bad; } side_t;
  logic [TOP:0] data;
  logic valid, ready;
  side_t side;
  logic [0:LANES-1] keep;
  logic [1:0][3:0] pairs;
  logic [7:0] history [2];
  wire moves = valid && ready;
  function automatic logic idle(); logic local_one; return !valid; endfunction
  modport sink(input clk, data, valid, moves, output ready, import idle);
  modport source(output data, valid, input ready);
endinterface
`

func TestInterfacePortsInEveryStyleHaveTheSameSignals(t *testing.T) {
	t.Parallel()
	const body = " assign in.ready = en; assign sum = in.data; endmodule\n"
	const ansi = "module dut(input en, stream.sink in, output [15:0] sum);" + body
	for name, c := range map[string]struct {
		dut, list string
		types     map[string]string
	}{
		"ANSI":             {dut: ansi, list: "lib/stream.sv dut.sv"},
		"declared later":   {dut: ansi, list: "dut.sv lib/stream.sv"},
		"in a folder":      {dut: ansi, list: "-y lib dut.sv"},
		"in a library":     {dut: ansi, list: "-v lib/stream.sv dut.sv"},
		"not ANSI":         {dut: "module dut(en, in, sum); input en; stream.sink in; output [15:0] sum;" + body, list: "-y lib dut.sv"},
		"generic":          {dut: "module dut(input en, interface.sink in, output [15:0] sum);" + body, list: "-y lib dut.sv", types: map[string]string{"in": "stream"}},
		"generic, one":     {dut: "module dut(input en, interface.sink in, output [15:0] sum);" + body, list: "lib/stream.sv dut.sv"},
		"generic, of two":  {dut: "interface other; endinterface module dut(input en, interface.sink in, output [15:0] sum);" + body, list: "-y lib dut.sv", types: map[string]string{"in": "stream"}},
		"modport from map": {dut: "module dut(input en, interface in, output [15:0] sum);" + body, list: "-y lib dut.sv", types: map[string]string{"in": "stream.sink"}},
		"macros and comments": {
			dut: "package p; typedef logic [15:0] word; endpackage\n`define PORT(n) stream.sink n\n// module dut(input no);\n" +
				"module automatic dut import p::*; #(parameter S = \"); x\") (\n(* keep *) input en /* , b */,\n`ifdef NO\ninput no,\n`endif\n`PORT(in), output word sum);" + body,
			list: "-y lib dut.sv",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			o := Options{Params: []string{"in.W=16"}, Offered: []string{"DATA_W=8"}, Interfaces: c.types}
			top, err := load(t, files{"dut.sv": c.dut, "lib/stream.sv": stream}, c.list, o)
			require.NoError(t, err)
			assert.Equal(t, []string{
				"input [0:0] en", "input [0:0] in.clk", "input [0:0] in.rst_n", "input [15:0] in.data", "input [0:0] in.valid",
				"output [0:0] in.ready", "output [15:0] sum",
			}, describe(top))
			assert.Equal(t, `  stream #(
    .W(16)
  ) in_bus (
    .clk(n_in_clk),
    .rst_n(n_in_rst_n)
  );
  assign in_bus.data = n_in_data;
  assign in_bus.valid = n_in_valid;
  assign n_in_ready = in_bus.ready;

  dut core (
    .en(n_en),
    .in(in_bus),
    .sum(n_sum)
  );
`, top.Instance(flatNets))
		})
	}
}

func TestInterfaceWithNoModportShowsEveryMember(t *testing.T) {
	t.Parallel()
	dut := "typedef logic [2:0] mode_t; module dut(stream io, input mode_t a, mode_t b, c); assign io.ready = a[0]; endmodule"
	project := files{"dut.sv": dut, "stream.sv": stream}
	top, err := load(t, project, "stream.sv dut.sv -Gio.W=32", Options{})
	require.NoError(t, err)
	assert.Equal(t, []string{
		"input [0:0] io.clk", "input [0:0] io.rst_n", "[31:0] io.data", "[0:0] io.valid", "[0:0] io.ready", "[3:0] io.side", "[0:3] io.keep",
		"[7:0] io.pairs", "array io.history", "[0:0] io.moves", "input [2:0] a", "input [2:0] b", "input [2:0] c",
	}, describe(top))

	same, err := load(t, project, "stream.sv dut.sv -Gio.W=32", Options{})
	require.NoError(t, err)
	assert.Equal(t, top.Digest, same.Digest)
	project["dut.sv"] = strings.Replace(dut, "a[0]", "a[1]", 1)
	changed, err := load(t, project, "stream.sv dut.sv -Gio.W=32", Options{})
	require.NoError(t, err)
	assert.NotEqual(t, top.Digest, changed.Digest)
}

func TestPacketGoesThroughInterfaces(t *testing.T) {
	t.Parallel()
	project := files{
		"lib/stream.sv": stream,
		"lib/flip.sv":   "module flip #(parameter W = 1) (input [W-1:0] a, output [W-1:0] y); assign y = `FLIP(a); endmodule\n",
		"dut.sv": "`define FLIP(x) x \\\n ^ {W / 8{8'h20}}\n" + `module pass(interface.sink from, interface to);
  assign to.valid = from.valid;
  assign from.ready = to.ready;
endmodule
module dut(stream.sink in, interface out);
  localparam LANES = in.LANES;
  flip #(8 * LANES) f(in.data, out.data);
  pass p(in, out);
endmodule`,
	}
	top, err := load(t, project, "-y lib dut.sv -Gin.W=32 -Gout.W=32", Options{Interfaces: map[string]string{"out": "stream"}})
	require.NoError(t, err)
	answer, err := echo(t, top, map[string]string{
		"in.clk": "clk", "in.data": "s_axis_tdata", "in.valid": "s_axis_tvalid", "in.ready": "s_axis_tready",
		"out.data": "m_axis_tdata", "out.valid": "m_axis_tvalid", "out.ready": "m_axis_tready",
	}, []byte("perigeeorbit"))
	require.NoError(t, err)
	assert.Equal(t, "PERIGEEORBIT", string(answer))
}

func TestInterfaceThatCannotBeUsedIsExplained(t *testing.T) {
	t.Parallel()
	const others = "interface cut; logic [1:0] d; modport low(input .b(d[0])); endinterface\ninterface nest(stream.sink inner); endinterface\n"
	const needsWidth = `(stream.sink in, stream.source out); localparam W = in.W; if (W != 64) $fatal(0, "needs 64 in %m")`
	for i, c := range []struct {
		header, options, given, says string
	}{
		{header: "(stream.sink in [2])", says: "the port in is an array of the interface stream"},
		{header: "(absent.sink in)", says: `the port in needs the interface "absent", which no source declares`},
		{header: "(absent in)", says: "absent"},
		{header: "(stream.snk in)", says: `the port in needs the modport "snk", but stream has sink, source`},
		{header: "(interface in)", says: "the files declare cut, nest, stream; say which with the map's key `interfaces: {in: {type: NAME}}`"},
		{header: "(interface in)", given: "--exe", says: `needs the interface "--exe"`},
		{header: "(stream in)", given: "cut", says: `is declared as stream, and cannot be "cut"`},
		{header: "(stream.sink in)", given: "stream.source", says: `cannot have "source"`},
		{header: "(input in)", given: "stream", says: `an interface is given for "in", but no port is an interface`},
		{header: "(cut.low in)", says: "cut.low, whose expressions cannot be mapped"},
		{header: "(nest in)", says: "whose own port inner is an interface"},
		{header: "(stream in)", options: "-Gin.TOP=1", says: "no parameter is named in.TOP: stream has W=8, LANES=W / 8"},
		{header: "(stream in)", options: "-Gim.W=1", says: "the ports that are interfaces are in"},
		{header: "(stream in)", options: "-GW=1", says: "no parameter is named W; an interface's is written PORT.NAME"},
		{header: "(interface in);\n\nnonsense here too", given: "stream", says: "my $ip/dut.sv:3:"},
		{header: needsWidth, says: "needs 64"},
		{header: needsWidth, options: "-Gout.W=64", says: "  in is a stream, with W=8, LANES=W / 8\n  out is a stream, with W=64, LANES=W / 8\n" +
			"Set them with `-G PORT.NAME=VALUE`, or with the map's key `interfaces: {PORT: {NAME: VALUE}}`"},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			var o Options
			if c.given != "" {
				o.Interfaces = map[string]string{"in": c.given}
			}
			project := files{"dut.sv": "module dut" + c.header + "; endmodule\n", "stream.sv": stream}
			if strings.Contains(c.says, "cut") || strings.Contains(c.header, "nest") {
				project["stream.sv"] += others
			}
			_, err := load(t, project, "stream.sv dut.sv "+c.options, o)
			require.ErrorContains(t, err, c.says)
			assert.NotContains(t, strings.ToLower(err.Error()), "internal error")
		})
	}
}
