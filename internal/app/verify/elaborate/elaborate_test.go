package elaborate

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/filelist"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

var findTools = sync.OnceValues(func() (*verilate.Tools, error) { return verilate.FindTools(context.Background()) })

func tools(t *testing.T) *verilate.Tools {
	t.Helper()
	tools, err := findTools()
	require.NoError(t, err)
	return tools
}

// files are a project's, by path.
type files map[string]string

// load elaborates the top "dut" from a list, in a folder that holds the files.
func load(t *testing.T, project files, list string, o Options) (*Top, error) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "my $ip")
	write := func(path, content string) {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, path)), 0o777))
		require.NoError(t, os.WriteFile(filepath.Join(dir, path), []byte(content), 0o666))
	}
	for path, content := range project {
		write(path, content)
	}
	write("list.F", "--top dut "+list)
	o.Sources = new(filelist.Sources)
	require.NoError(t, o.Sources.Add(filepath.Join(dir, "list.F")))
	o.Params = append(o.Sources.Params, o.Params...)
	return Load(t.Context(), tools(t), o)
}

// describe returns a line for each signal.
func describe(top *Top) (lines []string) {
	for _, s := range top.Signals {
		shape := fmt.Sprintf("[%d:%d]", s.Left, s.Right)
		if s.Array {
			shape = "array"
		}
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s %s %s", s.Direction, shape, s.Name)))
	}
	return lines
}

func flatNets(s Signal) (string, bool) {
	return "n_" + strings.ReplaceAll(s.Name, ".", "_"), s.Direction == verilate.Input
}

// echo simulates a core that should return a packet on a bus of 32 bits. nets joins its
// signals to the block contract's ports.
func echo(t *testing.T, top *Top, nets map[string]string, packet []byte) (answer []byte, _ error) {
	t.Helper()
	instance := top.Instance(func(s Signal) (string, bool) {
		net := nets[s.Name]
		isRequest := strings.HasPrefix(net, "s_axis")
		return net, net == "clk" || net == "rst" || isRequest != strings.HasSuffix(net, "ready")
	})
	wrapper := `module wrapper #(parameter DATA_W = 0) (input wire clk, rst,
  input wire s_axis_tvalid, s_axis_tlast, m_axis_tready, input wire [31:0] s_axis_tdata, s_axis_tuser, input wire [3:0] s_axis_tkeep,
  output wire m_axis_tvalid, m_axis_tlast, s_axis_tready, output wire [31:0] m_axis_tdata, output wire [3:0] m_axis_tkeep,
  output wire [7:0] m_axis_tuser);
  assign m_axis_tuser = 0;
  assign m_axis_tkeep = s_axis_tkeep;
  assign m_axis_tlast = s_axis_tlast;
` + instance + "endmodule\n"
	d := top.Design
	d.Top, d.Width = "wrapper", 32
	d.Files = append(d.Files, verilate.File{Path: "wrapper.sv", Content: []byte(wrapper)})
	simulator, err := harness.Build(t.Context(), tools(t), d)
	require.NoError(t, err, wrapper)
	suite := func(yield func(vectors.Vector, error) bool) {
		yield(vectors.Vector{Name: "echo", Request: block.Request{Data: packet}, Response: packet}, nil)
	}
	_, err = simulator.Run(t.Context(), harness.Options{Seed: 1}, suite, func(_ *vectors.Vector, r *harness.Response) {
		answer = append(answer, r.Data...)
	})
	return answer, err
}

func TestPlainPortsComeInOrderWithTheirRanges(t *testing.T) {
	t.Parallel()
	project := files{"dut.v": `module dut(z, byte, up, \a+b , high, table_of);
  parameter DATA_W = 8, MODE = 0;
  input z; input [DATA_W-1:0] byte; output [0:MODE] up; inout \a+b ; output [15:8] high; input [1:0] table_of [0:3];
endmodule`}
	top, err := load(t, project, "dut.v -GMODE=1 -GMODE=3", Options{Offered: []string{"DATA_W=16", "RANGES=4", "MODE=9"}})
	require.NoError(t, err)
	assert.Equal(t, []string{"input [0:0] z", "input [15:0] byte", "output [0:3] up", "inout [0:0] a+b", "output [15:8] high"}, describe(top)[:5])
	assert.True(t, top.Signals[5].Array)
	onlyZ := func(s Signal) (string, bool) { return map[string]string{"z": "clk"}[s.Name], true }
	assert.Equal(t, `  dut #(
    .MODE(3),
    .DATA_W(16)
  ) core (
    .z(clk),
    .\byte (),
    .up(),
    .\a+b (),
    .high(),
    .table_of()
  );
`, top.Instance(onlyZ))
}

func TestCoreThatRefusesItsParametersIsNotBuilt(t *testing.T) {
	t.Parallel()
	project := files{"dut.sv": `module dut #(parameter N = 0) (input a);
  if (N == 1) $fatal(0, "N is one in %m");
  if (N == 2) $error("N is two");
endmodule`}
	for setting, says := range map[string]string{"N=1": `my \$ip/dut.sv:2:.*N is one`, "N=2": "dut.sv:3:.*N is two", "M=0": "no parameter is named M"} {
		_, err := load(t, project, "dut.sv -G"+setting, Options{})
		require.Error(t, err, setting)
		assert.Regexp(t, says, err.Error())
		assert.NotContains(t, err.Error(), "SCOPENAME")
	}
}

func TestNumberIsTheLastValueOfItsName(t *testing.T) {
	value, given, err := Number([]string{"DATA_W=x", "DATA_W=0x40", "s.DATA_W=8"}, "DATA_W")
	require.NoError(t, err)
	assert.True(t, given)
	assert.Equal(t, 64, value)

	_, given, err = Number([]string{"DATA_WIDTH=8"}, "DATA_W")
	require.NoError(t, err)
	assert.False(t, given)

	for _, bad := range []string{"0", "-8", "8'd8"} {
		_, _, err = Number([]string{"DATA_W=" + bad}, "DATA_W")
		assert.ErrorContains(t, err, "the model needs it as a plain number above zero")
	}
}
