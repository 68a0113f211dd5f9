package guess

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/adapter"
	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// topOf returns a core from lists of NAME or NAME:BITS. A name with a dot is an interface's member.
func topOf(inputs, outputs, undirected string) *elaborate.Top {
	top := &elaborate.Top{Name: "core"}
	add := func(list string, direction verilate.Direction) {
		for item := range strings.FieldsSeq(list) {
			name, size, _ := strings.Cut(item, ":")
			bits, _ := strconv.Atoi(size) // none is one bit
			top.Signals = append(top.Signals, elaborate.Signal{Name: name, Direction: direction, Left: max(bits-1, 0), Member: strings.Contains(name, ".")})
		}
	}
	add(inputs, verilate.Input)
	add(outputs, verilate.Output)
	add(undirected, "")
	return top
}

func parse(t *testing.T, text string, b *block.Block) *coremap.Map {
	t.Helper()
	root, err := textfile.ParseYAML("guess.yaml", []byte(text))
	require.NoError(t, err, text)
	m, err := coremap.Parse(root, b)
	require.NoError(t, err, text)
	return m
}

var offered = regexp.MustCompile(`(?m)^ *(# )[a-z-]+: `)

// check returns a core's first map. That map must read, and must fit the core if it claims
// to. So must each map that it becomes when one line is uncommented.
func check(t *testing.T, top *elaborate.Top, b *block.Block) string {
	t.Helper()
	g := New(top, b)
	text := g.Map(Interfaces{})
	variants := []string{text}
	if g.Lack() == "" {
		for _, at := range offered.FindAllStringSubmatchIndex(text, -1) {
			variants = append(variants, text[:at[2]]+text[at[3]:])
		}
	}
	fits := g.Lack() == "" && !strings.Contains(text, "These inputs need a wrapper")
	for _, variant := range variants {
		m := parse(t, variant, b)
		if fits {
			_, err := adapter.New(adapter.Options{Top: top, Map: m, Params: block.DefaultParams()})
			require.NoError(t, err, variant)
		}
	}
	return text
}

var (
	comment  = regexp.MustCompile(`(?m)#.*$`)
	noLimits = regexp.MustCompile(` limits:( tie:|$)`)
)

// inBrief returns a map's keys, after its format and version, on one line.
func inBrief(text string) string {
	text = strings.Join(strings.Fields(comment.ReplaceAllString(text, "")), " ")
	text = noLimits.ReplaceAllString(text, "$1")
	return strings.TrimPrefix(text, "format: perigee-core version: 1 ")
}

func TestUsualStyles(t *testing.T) {
	for name, c := range map[string]struct {
		block                       *block.Block
		inputs, outputs, undirected string
		want                        string
	}{
		"the contract": {
			block:   block.Compress,
			inputs:  "clk rst s_axis_tvalid s_axis_tlast s_axis_tdata:64 s_axis_tkeep:8 s_axis_tuser:32 m_axis_tready",
			outputs: "s_axis_tready m_axis_tvalid m_axis_tlast m_axis_tdata:64 m_axis_tkeep:8 m_axis_tuser:8",
			want:    "ports: clk: clk rst: rst",
		},
		"the contract by other names": {
			block:   block.Checksum,
			inputs:  "aclk aresetn i_valid i_last i_data:16 i_keep:2 i_user:32 m_axis_tready test_mode",
			outputs: "o_ready m_axis_tvalid m_axis_tlast m_axis_tdata:16 m_axis_tkeep:2 m_axis_tuser:8",
			want: `ports: clk: aclk rst: aresetn s_axis_tvalid: i_valid s_axis_tready: o_ready s_axis_tlast: i_last s_axis_tdata: i_data
				s_axis_tkeep: i_keep s_axis_tuser: i_user reset: active-low tie: test_mode: 0`,
		},
		"AXI4-Stream that is passed on": {
			block:   block.Checksum,
			inputs:  "clk rst rx_tvalid rx_tlast rx_tdata:32 rx_tstrb:4 rx_tkeep:4 tx_tready seed:16",
			outputs: "rx_tready tx_tvalid tx_tlast tx_tdata:32 tx_tkeep:4 cksum_vld cksum:16",
			want: `ports: clk: clk rst: rst request: valid: rx_tvalid ready: rx_tready argument: seed last: rx_tlast data: rx_tdata keep: rx_tkeep
				result: valid: cksum_vld value: cksum tie: rx_tstrb: 0xf tx_tready: 1`,
		},
		"Avalon-ST": {
			block:   block.CRC16,
			inputs:  "csi_clk rsi_reset_n asi_valid asi_startofpacket asi_endofpacket asi_data:64 asi_empty:3 asi_error",
			outputs: "asi_ready crc_rdy crc:16",
			want: `ports: clk: csi_clk rst: rsi_reset_n reset: active-low request: valid: asi_valid ready: asi_ready first: asi_startofpacket
				last: asi_endofpacket data: asi_data empty: asi_empty order: big result: valid: crc_rdy value: crc tie: asi_error: 0`,
		},
		"suffixes, and ports that are active low": {
			block:   block.Checksum,
			inputs:  "clk_i rst_ni valid_i sof_n_i eof_n_i data_i:8 stall_i ce_i",
			outputs: "ready_o valid_o sum_o:16",
			want: `ports: clk: clk_i rst: rst_ni reset: active-low request: valid: valid_i ready: ready_o first: "~sof_n_i" last: "~eof_n_i"
				data: data_i width: 8 result: valid: valid_o ready: "~stall_i" value: sum_o form: sum tie: ce_i: 1`,
		},
		"records in camel case": {
			block:   block.SDNVEncode,
			inputs:  "axisClk axisRst sAxisMaster.tValid sAxisMaster.tData:64 sAxisMaster.tKeep:8 sAxisMaster.tLast mAxisSlave.tReady",
			outputs: "sAxisSlave.tReady mAxisMaster.tValid mAxisMaster.tData:64 mAxisMaster.tKeep:8 mAxisMaster.tLast errTooLong",
			want: `ports: clk: axisClk rst: axisRst request: valid: sAxisMaster.tValid ready: sAxisSlave.tReady last: sAxisMaster.tLast
				data: sAxisMaster.tData keep: sAxisMaster.tKeep result: valid: mAxisMaster.tValid ready: mAxisSlave.tReady
				last: mAxisMaster.tLast data: mAxisMaster.tData keep: mAxisMaster.tKeep status: errTooLong: too-long`,
		},
		"interfaces with no modport": {
			block:      block.Checksum,
			undirected: "res.clk res.valid res.ready res.data:32 pkt.clk pkt.rst pkt.valid pkt.ready pkt.last pkt.data:16",
			want: `ports: clk: res.clk rst: pkt.rst request: valid: pkt.valid ready: pkt.ready last: pkt.last data: pkt.data width: 16
				result: valid: res.valid ready: res.ready value: "res.data[15:0]"`,
		},
		"an enable and no reset": {
			block:   block.Checksum,
			inputs:  "clock clk_en en clear din:16",
			outputs: "dout:16",
			want: `ports: clk: clock rst: none power-on: zero request: valid: en first: clear data: din width: 16 order: big
				result: latency: 2 value: dout tie: clk_en: 1`,
		},
		"one wide input and no clock": {
			block:   block.IPChecksum,
			inputs:  "hdr:160",
			outputs: "chksum:16",
			want: `ports: clk: none rst: none request: fields: hdr: 0-19 result: latency: 0 value: chksum is: ip-header
				limits: ip: [4] ip-options: false`,
		},
		"only fields": {
			block:   block.IPChecksum,
			inputs:  "clk rst in_valid dst_mac:48 version:4 tos:8 len:16 ident:16 ttl:8 proto:8 saddr:32 daddr:32",
			outputs: "out_valid out_csum:16",
			want: `ports: clk: clk rst: rst request: valid: in_valid fields: tos: 1 len: 2-3 ident: 4-5 ttl: 8 proto: 9 saddr: 12-15 daddr: 16-19
				result: valid: out_valid value: out_csum is: ip-header limits: ip: [4] ip-options: false tie: dst_mac: 0 version: 4`,
		},
		"a UDP header over IPv6, and a payload": {
			block:   block.IPChecksum,
			inputs:  "clk rst hdr_valid src_ip:128 dst_ip:128 src_port:16 dst_port:16 length:16 pl_valid pl_last pl_data:16 pl_be:2",
			outputs: "hdr_ready pl_ready done checksum:16",
			want: `ports: clk: clk rst: rst request: header: valid: hdr_valid ready: hdr_ready valid: pl_valid ready: pl_ready
				fields: src_ip: 8-23 dst_ip: 24-39 src_port: 40-41 dst_port: 42-43 length: 44-45 last: pl_last data: pl_data keep: pl_be from: 48
				result: valid: done value: checksum is: transport limits: ip: [6] protocols: [udp]`,
		},
		"a verifier of both checksums": {
			block:   block.IPChecksum,
			inputs:  "clk rst valid eop data:8",
			outputs: "done ip_csum_err l4_csum_ok",
			want: `ports: clk: clk rst: rst request: valid: valid last: eop data: data width: 8
				result: valid: done status: ip_csum_err: bad-ip-checksum "~l4_csum_ok": bad-checksum status-timing: with-valid`,
		},
		"a block with several operations, and no port for them": {
			block:   block.Compress,
			inputs:  "clk rst in_valid in_last in_data:8 slot:16 out_ready",
			outputs: "in_ready out_valid out_last out_data:8",
			want: `ports: clk: clk rst: rst request: valid: in_valid ready: in_ready argument: slot last: in_last data: in_data width: 8
				result: valid: out_valid ready: out_ready last: out_last data: out_data limits: operations: [packet]`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			text := check(t, topOf(c.inputs, c.outputs, c.undirected), c.block)
			assert.Equal(t, inBrief(c.want), inBrief(text))
		})
	}
}

func TestPortsWithNoJobAreListed(t *testing.T) {
	top := topOf("clk valid last data:8 mode:3 tx_clk src_ip:32 dst_ip:32", "done sum:16 count:12 busy", "")
	top.Signals = append(top.Signals, elaborate.Signal{Name: "table", Direction: verilate.Input, Array: true})
	text := check(t, top, block.Checksum)
	assert.Regexp(t, `mode: 0 +# 3 bits\n +tx_clk: 0 +# 1 bit: a second clock`, text)
	assert.Contains(t, text, "not used:\n#   count[11:0], busy\n")
	assert.Contains(t, text, "cannot tie them:\n#   table (an unpacked array)\n")
	assert.Contains(t, text, "the block ip-checksum may suit")
	assert.True(t, strings.HasSuffix(text, "--wrapper prints a module to start from.\n"), text)
}

func TestASideThatIsNotFoundBringsTheWrapper(t *testing.T) {
	for lack, top := range map[string]*elaborate.Top{
		"no request was found": topOf("clk go", "done sum:16", ""),
		"no result was found":  topOf("clk header:160", "irq", ""),
	} {
		text := check(t, top, block.Checksum)
		assert.Contains(t, New(top, block.Checksum).Lack(), lack)
		assert.Contains(t, text, "This map is not enough: "+lack)
		assert.Contains(t, text, "\n#   module core_wrapper #(\n")
	}
}

func TestInterfacesGoIntoTheMap(t *testing.T) {
	given := Interfaces{
		Types:  map[string]string{"rx": "axis_if.sink"},
		Params: []string{"rx.DATA_W=8", "DEPTH=4", `tx.NAME="a, b}"`, "rx.DATA_W=8'd64"},
	}
	m := parse(t, New(topOf("clk", "", ""), block.Checksum).Map(given), block.Checksum)
	assert.Equal(t, given.Types, m.InterfaceTypes)
	assert.Equal(t, []string{"rx.DATA_W=8'd64", `tx.NAME="a, b}"`}, m.InterfaceParams)
}

func TestNamesStayText(t *testing.T) {
	names := []string{"null", "true", "<<", "a:b", "x#y", "*p", `q"\`, "m[3]", "é\u2028\U0001f6f0z", "line\nformat: other", "\x1b[2J"}
	top := topOf("clk valid last data:8", "done sum:16", "")
	for _, name := range names {
		top.Signals = append(top.Signals,
			elaborate.Signal{Name: name, Direction: verilate.Input},
			elaborate.Signal{Name: name + "2", Direction: verilate.Output})
	}
	text := check(t, top, block.Checksum)
	var tied []string
	for _, tie := range parse(t, text, block.Checksum).Ties {
		tied = append(tied, tie.Port.String())
	}
	assert.Equal(t, names, tied)
	assert.Regexp(t, `^[ -~\n]*$`, text)
}
