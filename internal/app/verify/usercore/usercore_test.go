package usercore

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

const mapHeader = "format: perigee-core\nversion: 1\n"

func readMap(content string) (coreMap, error) {
	root, err := textfile.ParseYAML("core.yaml", []byte(content))
	if err != nil {
		return coreMap{}, err
	}
	return parseMap(root, block.SNACK)
}

func TestMapGivesWhatWasWritten(t *testing.T) {
	for seed := range 200 {
		name, tied := rapid.StringMatching(`[a-zA-Z_][\w$.]{0,9}`).Example(seed), rapid.Uint64().Example(seed)
		port, op := rapid.SampledFrom(contract).Example(seed), rapid.SampledFrom(block.SNACK.Ops).Example(seed)
		size, ranges := rapid.IntRange(1, 65535).Example(seed), rapid.IntRange(1, 64).Example(seed)
		m, err := readMap(mapHeader + fmt.Sprintf("ports: {%s: %q}\ntie: {%[2]q: %#x}\nreset: active-%s\nlimits: {operations: [%s], max-packet: %d, ranges: %d}",
			port.name, name, tied, []string{"high", "low"}[seed%2], op.Name, size, ranges))
		require.NoError(t, err)
		assert.Equal(t, name, m.ports[port.name].name)
		assert.Equal(t, name, m.ties[0].name)
		assert.Equal(t, tied, m.ties[0].value)
		assert.Equal(t, seed%2 == 1, m.activeLow)
		assert.Equal(t, []block.Op{op}, m.claims.Ops)
		assert.Equal(t, size, m.claims.MaxPacket)
		assert.Equal(t, ranges, m.ranges)
	}
}

func TestMaxPacketIsASize(t *testing.T) {
	for written, want := range map[string]int{"1500": 1500, "01500": 1500, "0x5dc": 1500, "1.5k": 1500, "9 KiB": 9216} {
		m, err := readMap(mapHeader + "limits:\n  max-packet: " + written)
		require.NoError(t, err)
		assert.Equal(t, want, m.claims.MaxPacket, written)
	}
}

func TestBadMapIsRefusedWithItsPlace(t *testing.T) {
	for content, says := range map[string]string{
		"": `needs a header with "format: perigee-core"`,
		"format: perigee-core\nversion: 2\nnew: 1": "reads version 1, not 2",
		mapHeader + "ports: {clock: c}":            `unknown key "clock"`,
		mapHeader + "ports: {clk: }":               "expected the name of a port",
		mapHeader + "reset: low":                   "expected active-low or active-high",
		mapHeader + "tie: {en: \"1); $finish\"}":   "en: ",
		mapHeader + "limits: {operations: [fill]}": `snack has no operation "fill"`,
		mapHeader + "limits: {operations: []}":     "at least one",
		mapHeader + "limits: {max-packet: 0}":      `"0" is not a size in octets from 1 to 65535`,
		mapHeader + "limits: {max-packet: 64KiB}":  "from 1 to 65535",
		mapHeader + "reset:":                       "expected active-low or active-high",
		mapHeader + "limits: {operations: }":       "at least one",
		mapHeader + "limits: {max-packet: }":       `max-packet: "" is not a size`,
		mapHeader + "limits: {contexts: }":         `contexts: "" is not a whole number`,
		mapHeader + "limits: {ranges: }":           `ranges: "" is not a whole number`,
		mapHeader + "limits: {ranges: 65}":         "from 1 to 64",
	} {
		_, err := readMap(content)
		require.ErrorContains(t, err, says)
		assert.Regexp(t, `^core\.yaml:\d+:\d+: `, err.Error())
	}
}

func FuzzMap(f *testing.F) {
	f.Add(mapHeader + "ports: {clk: c}\nreset: active-low\ntie: {en: 1}\nlimits: {operations: open, max-packet: 9}")
	f.Fuzz(func(t *testing.T, content string) {
		if m, err := readMap(content); err != nil {
			require.Contains(t, err.Error(), "core.yaml")
		} else {
			require.LessOrEqual(t, m.claims.MaxPacket, 65535)
		}
	})
}

func TestEveryPortThatDoesNotFitIsNamed(t *testing.T) {
	ports := []verilate.Port{{Name: "mode", Direction: verilate.Input, Bits: 2}, {Name: "scan", Direction: verilate.Input, Bits: 1}}
	for _, p := range contract {
		port := verilate.Port{Name: p.name, Direction: p.direction, Bits: p.size(32)}
		switch p.name {
		case "s_axis_tlast":
			continue
		case "m_axis_tkeep":
			port.Bits = 3
		case "s_axis_tready":
			port.Direction = verilate.Input
		}
		ports = append(ports, port)
	}
	m, err := readMap(mapHeader + "tie:\n  mode: 4\n  clk: 0")
	require.NoError(t, err)
	_, err = wire("core", ports, m, 0)
	require.Error(t, err)
	assert.Equal(t, []string{
		"core does not have the ports of a block:",
		"s_axis_tready is an input, expected an output",
		`the input "s_axis_tlast" is missing`,
		"m_axis_tkeep has a width of 3, expected 4",
		"core.yaml:4:3: tie: 4 does not fit mode, which has a width of 2",
		"core.yaml:5:3: tie: clk is connected twice: to clk and to 1'h0",
		"nothing drives the input scan; name it under ports or tie in a --map file",
	}, strings.Split(err.Error(), "\n  "))
}

func TestParameterIsOneLiteral(t *testing.T) {
	for written, want := range map[string]string{"010": "10", "0x1f": "31", "-3": "-3", "8'hff": "8'hff", `"a b)"`: `"a b)"`, "0x100000000": "64'h100000000"} {
		params, err := parseParams([]string{"P=0", "P=" + written})
		require.NoError(t, err)
		assert.Equal(t, []param{{name: "P", value: want}}, params)
	}
	for _, bad := range []string{"P", "P=", "P=fast", "P=1), .Q(2", `P="a"b"`, `P="a\"`, "P=1\n2", "P Q=1"} {
		_, err := parseParams([]string{bad})
		assert.ErrorContains(t, err, "is not NAME=VALUE", bad)
	}
}
