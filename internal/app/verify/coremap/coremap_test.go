package coremap

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	mapHeader = "format: perigee-core\nversion: 1\n"
	aRequest  = "request: {valid: v, last: l, data: d, keep: k}\n"
	aResult   = "result: {valid: done, value: sum}\n"
)

func parse(b *block.Block, content string) (*Map, error) {
	root, err := textfile.ParseYAML("core.yaml", []byte(content))
	if err != nil {
		return nil, err
	}
	return Parse(root, b)
}

func TestMapGivesWhatWasWritten(t *testing.T) {
	for seed := range 200 {
		name, tied := rapid.StringMatching(`[a-zA-Z_][\w$.]{0,9}`).Example(seed), rapid.Uint64().Example(seed)
		port, op := rapid.SampledFrom(ContractPorts).Example(seed), rapid.SampledFrom(block.SNACK.Ops).Example(seed)
		size, ranges := rapid.IntRange(1, 65535).Example(seed), rapid.IntRange(1, 64).Example(seed)
		m, err := parse(block.SNACK, mapHeader+fmt.Sprintf("ports: {%s: %q}\ntie: {%[2]q: %#x}\nreset: active-%s\nlimits: {operations: [%s], max-packet: %d, ranges: %d}",
			port.Name, name, tied, []string{"high", "low"}[seed%2], op.Name, size, ranges))
		require.NoError(t, err)
		assert.Equal(t, name, m.Port(port.Name).Name)
		assert.Equal(t, name, m.Ties[0].Port.Name)
		assert.Equal(t, tied, m.Ties[0].Value)
		assert.Equal(t, seed%2 == 1, m.ActiveLow)
		assert.Equal(t, ranges, m.Ranges)
		limits, err := m.Limits(Widths{})
		require.NoError(t, err)
		assert.Equal(t, vectors.Limits{Ops: []uint8{op.Code}, MaxPacket: size}, limits)
	}
}

func TestMaxPacketIsASize(t *testing.T) {
	for written, want := range map[string]int{"1500": 1500, "01500": 1500, "0x5dc": 1500, "1.5k": 1500, "9 KiB": 9216} {
		m, err := parse(block.SNACK, mapHeader+"limits:\n  max-packet: "+written)
		require.NoError(t, err)
		assert.Equal(t, want, m.stated.MaxPacket, written)
	}
}

func TestPortIsANameASliceOrAMember(t *testing.T) {
	for written, want := range map[string]Port{
		"meta":               {Name: "meta"},
		"s_axis.tdata":       {Name: "s_axis.tdata"},
		"meta[47:32]":        {Name: "meta", Slice: &Slice{47, 32}},
		"m.tdata [ 3 ]":      {Name: "m.tdata", Slice: &Slice{3, 3}},
		"meta(47 DOWNTO 32)": {Name: "meta", Slice: &Slice{47, 32}},
		"~ok":                {Name: "ok", Inverted: true},
		"odd[name":           {Name: "odd[name"},
	} {
		m, err := parse(block.Checksum, mapHeader+"ports:\n  clk: "+written)
		require.NoError(t, err)
		got := m.Port(Clock)
		assert.Equal(t, want, Port{Name: got.Name, Slice: got.Slice, Inverted: got.Inverted})
	}
}

func TestWhatThePortsCannotCarryIsALimit(t *testing.T) {
	const header = "request: {valid: v, fields: {h: 0-19}}\n"
	for _, c := range []struct {
		block   *block.Block
		content string
		widths  Widths
		want    string
	}{
		{block.Checksum, aRequest + aResult, Widths{Data: 64}, "an argument of zero"},
		{block.Checksum, "request: {valid: v, last: l, data: d, empty: e, argument: a}", Widths{Data: 64}, "at least 1 octet"},
		{block.Checksum, "request: {valid: v, data: d, prefix: 14, argument: a}", Widths{Data: 64}, "a multiple of 8 octets, plus 2"},
		{block.Checksum, "request: {valid: v, data: d, width: 24, argument: a}\nlimits: {multiple-of: 2}", Widths{}, "at least 1 octet; a multiple of 6 octets"},
		{block.Checksum, "request: {valid: v, data: d, length: n, argument: a}", Widths{Data: 64, Length: 8}, "at least 1 octet; at most 255 octets"},
		{block.Checksum, "request: {data: d, keep: k, argument: a}\nresult: {latency: 1, value: s}", Widths{Data: 160}, "at most 20 octets"},
		{block.Checksum, header, Widths{}, "an argument of zero; exactly 20 octets"},
		{block.SDNVDecode, aResult, Widths{Value: 64}, "the status ok; a response of 8 octets"},
		{
			block.IPChecksum, header + "result: {valid: v, is: ip-header, status: {e: bad-ip-checksum}}", Widths{},
			"the operation verify; no flags; at least 20 octets; IPv4; the status ok or bad-ip-checksum; only the IPv4 header's checksum",
		},
		{
			block.IPChecksum, "result: {valid: v, is: transport, value: s}\nlimits: {ip: 4, ip-options: no}", Widths{},
			"the operation fill; IPv4; no IP options; the protocol tcp or udp; the status ok; only the transport checksum; zero in that field",
		},
		{block.Compress, "limits: {errors: false, flags: false, protocols: [TCP, 105]}", Widths{}, "no flags; the protocol tcp or compressed; the status ok"},
	} {
		m, err := parse(c.block, mapHeader+c.content)
		require.NoError(t, err, c.content)
		limits, err := m.Limits(c.widths)
		require.NoError(t, err, c.content)
		assert.Equal(t, c.want, limits.Describe(c.block), c.content)
	}
}

func TestEveryLengthThatIsAllowedFillsWholeBeats(t *testing.T) {
	for seed := range 300 {
		n := rapid.SliceOfN(rapid.IntRange(1, 20), 4, 4).Example(seed)
		lanes, prefix, from, multiple := n[0], n[1]-1, n[2], n[3]
		m, err := parse(block.Checksum, mapHeader+fmt.Sprintf(
			"request: {valid: v, data: d, prefix: %d, from: %d, fields: {f: 0-%d}}\nlimits: {multiple-of: %d}", prefix, from, from-1, multiple))
		require.NoError(t, err)
		limits, err := m.Limits(Widths{Data: 8 * lanes})
		for length := range 1000 {
			streamed := prefix + length - from
			carried := length >= from && streamed > 0 && streamed%lanes == 0 && length%multiple == 0
			v := vectors.Vector{Request: block.Request{Data: make([]byte, length)}, Status: status.OK}
			require.Equal(t, carried, err == nil && limits.Allows(block.Checksum, v), "%v, length %d: %v", n, length, err)
		}
	}
}

func TestBadMapIsRefusedWithItsPlace(t *testing.T) {
	check := func(b *block.Block, cases map[string]string) {
		for content, says := range cases {
			_, err := parse(b, content)
			require.ErrorContains(t, err, says, content)
			assert.Regexp(t, `^core\.yaml:\d+:\d+: `, err.Error())
		}
	}
	check(block.SNACK, map[string]string{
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
		mapHeader + "limits: {ip: [4]}":            "are not IP packets",
		mapHeader + aRequest:                       "snack has several operations",
		mapHeader + aResult:                        "differ in length",
	})
	check(block.Checksum, map[string]string{
		mapHeader + "request:": "needs data or fields",
		mapHeader + "request: {valid: v, data: d, keep: k, empty: e}":    "give one",
		mapHeader + "request: {valid: v, data: d, from: 2}":              "octet 0 of a request reaches no port",
		mapHeader + "request: {valid: v, fields: {a: 0-1, b: 4}}":        "octet 2 of a request reaches no port",
		mapHeader + "request: {valid: v, fields: {a: 3-1}}":              "is not a range of octets",
		mapHeader + "request: {valid: v, fields: {a: 0-1}, prefix: 2}":   "prefix: this needs data",
		mapHeader + "request: {valid: v, data: d, header: {ready: r}}":   "a value for valid is missing",
		mapHeader + "request: {data: d}\n" + aResult:                     "only result.latency can say",
		mapHeader + aRequest + "ports: {s_axis_tdata: d}":                "takes the place of this port",
		mapHeader + "result: {value: s}":                                 "needs valid or latency",
		mapHeader + "result: {valid: v, latency: 1, value: s}":           "takes the place of valid",
		mapHeader + "result: {valid: v, value: s, at: 2}":                "at: this needs data",
		mapHeader + "result: {valid: v, value: s, is: transport}":        "is for ip-checksum",
		mapHeader + "result: {valid: v, value: s, status: {e: oops}}":    `no status "oops"`,
		mapHeader + "result: {valid: v, value: s, status-timing: alone}": "this needs status",
		mapHeader + "compare: meaning":                                   "only one right answer",
		mapHeader + "power-on: ones":                                     "expected zero or random",
		mapHeader + "limits: {min-packet: 9, max-packet: 8}":             "at least 9 octets, and at most 8",
	})
	check(block.IPChecksum, map[string]string{
		mapHeader + aResult: "a packet has two checksums",
		mapHeader + "result: {valid: v, value: s, is: ip-header}\nlimits: {ip: [6]}":                 "IPv6 has no header checksum",
		mapHeader + "result: {valid: v, value: s, is: transport}\nlimits: {protocols: [compressed]}": "only tcp and udp",
		mapHeader + "result: {valid: v, value: s, is: transport}\nlimits: {operations: [verify]}":    "verify needs result.status",
		mapHeader + "result: {valid: v, status: {e: bad-checksum}}\nlimits: {operations: [fill]}":    "fill needs result.value",
	})
}

func TestSliceBetweenBracesIsExplained(t *testing.T) {
	path := filepath.Join(t.TempDir(), "core.yaml")
	require.NoError(t, os.WriteFile(path, []byte(mapHeader+"result: {valid: v, value: meta[47:32]}"), 0o666))
	_, err := Read(path, block.Checksum)
	assert.ErrorContains(t, err, "a slice needs quotes")
}

func FuzzMap(f *testing.F) {
	f.Add(uint8(0), uint16(64), mapHeader+aRequest+aResult+"power-on: zero\ninterfaces: {s: {W: 8, type: t}}")
	f.Add(uint8(1), uint16(8), mapHeader+"request: {valid: v, data: d, from: 28, fields: {a: 12-15}}\nresult: {latency: 1, is: transport, value: s}")
	f.Add(uint8(4), uint16(0), mapHeader+"ports: {clk: c}\nreset: active-low\ntie: {en: 1}\nlimits: {operations: open, max-packet: 9}")
	f.Fuzz(func(t *testing.T, which uint8, width uint16, content string) {
		m, err := parse(block.All()[int(which)%len(block.All())], content)
		var limits vectors.Limits
		if err == nil {
			limits, err = m.Limits(Widths{Data: int(width), Length: int(which), Value: int(width)})
		}
		if err != nil {
			require.Contains(t, err.Error(), "core.yaml")
			return
		}
		require.LessOrEqual(t, limits.MaxPacket, ip.MaxPacket)
		require.LessOrEqual(t, limits.MinPacket, ip.MaxPacket)
	})
}
