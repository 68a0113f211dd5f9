package adapter

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

func input(name string, bits int) elaborate.Signal {
	return elaborate.Signal{Name: name, Direction: verilate.Input, Left: bits - 1, Member: strings.Contains(name, ".")}
}

func output(name string, bits int) elaborate.Signal {
	s := input(name, bits)
	s.Direction = verilate.Output
	return s
}

func adapt(t *testing.T, content string, signals ...elaborate.Signal) (*Adapter, error) {
	t.Helper()
	root, err := textfile.ParseYAML("core.yaml", []byte("format: perigee-core\nversion: 1\n"+content))
	require.NoError(t, err)
	m, err := coremap.Parse(root, block.Checksum)
	require.NoError(t, err)
	return New(Options{Top: &elaborate.Top{Name: "core", Signals: signals}, Map: m, Params: block.DefaultParams()})
}

func problems(t *testing.T, content string, signals ...elaborate.Signal) []string {
	t.Helper()
	_, err := adapt(t, content, signals...)
	var ports *PortsError
	require.ErrorAs(t, err, &ports)
	return ports.Problems
}

func TestEveryContractPortThatDoesNotFitIsNamed(t *testing.T) {
	signals := []elaborate.Signal{input("mode", 2), input("scan", 1)}
	for _, p := range coremap.ContractPorts {
		switch {
		case p.Name == "s_axis_tlast":
		case p.Name == "m_axis_tkeep":
			signals = append(signals, output(p.Name, 3))
		case p.IsInput || p.Name == "s_axis_tready":
			signals = append(signals, input(p.Name, p.Bits(32)))
		default:
			signals = append(signals, output(p.Name, p.Bits(32)))
		}
	}
	assert.Equal(t, []string{
		"s_axis_tready is an input, expected an output",
		`the input "s_axis_tlast" is missing`,
		"m_axis_tkeep has a width of 3, expected 4",
		"core.yaml:4:3: tie: 4 does not fit mode, which has a width of 2",
		"core.yaml:5:3: tie: clk is connected twice: to clk and to 1'h0",
		"nothing drives the input scan; name it under ports, request or tie in a --map file",
	}, problems(t, "tie:\n  mode: 4\n  clk: 0", signals...))
}

func TestEveryMappedPortThatDoesNotFitIsNamed(t *testing.T) {
	content := `ports: {clk: none, rst: none}
request:
  valid: v
  data: d
  keep: k
  argument: ctl[15:0]
  fields: {f: 0-1}
result:
  valid: done[1]
  value: sum
tie:
  ctl[19:18]: 0
`
	assert.Equal(t, []string{
		"core.yaml:7:9: keep: k has a width of 2, expected 4",
		"core.yaml:9:12: fields: f has a width of 8, expected 16 to 4096",
		"core.yaml:12:10: value: sum has a width of 32, expected 16",
		"core.yaml:11:10: valid: done[1] is no part of done[0:0]",
		"nothing drives the input ctl[17:16]; name it under ports, request or tie in a --map file",
		"nothing drives the input m.tready; name it under ports, request or tie in a --map file",
	}, problems(t, content, input("v", 1), input("d", 32), input("k", 2), input("ctl", 20), input("f", 8),
		output("done", 1), output("sum", 32), input("m.tready", 1), input("m.tuser", 1)))
}

func TestInterfaceNamedForAContractStreamNeedsNoMap(t *testing.T) {
	signals := []elaborate.Signal{input("s_axis.tid", 4), input("s_axis.aclk", 1), input("s_axis.rst", 1)}
	for _, p := range coremap.ContractPorts {
		name := strings.Replace(p.Name, "axis_", "axis.", 1)
		if p.IsInput {
			signals = append(signals, input(name, p.Bits(16)))
		} else {
			signals = append(signals, output(name, p.Bits(16)))
		}
	}
	a, err := adapt(t, "", signals...)
	require.NoError(t, err)
	assert.Equal(t, 16, a.Width)
	for _, line := range []string{"core_s_axis_tdata = s_axis_tdata;", "core_s_axis_tid = '0;", "core_s_axis_aclk = clk;", "core_s_axis_rst = rst;"} {
		assert.Contains(t, string(a.Source), line)
	}
}
