package inspect

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/internal/base/text"
)

type packet map[string]any

// at returns the value at a path such as tcp.seq as text, or "".
func (p packet) at(path string) string {
	var value any = map[string]any(p)
	for key := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		value = object[key]
		if value == nil {
			return ""
		}
	}
	return fmt.Sprint(value)
}

func decode(t *testing.T, lines string) (packets []packet) {
	for line := range strings.Lines(lines) {
		d, p := json.NewDecoder(strings.NewReader(line)), packet{}
		d.UseNumber()
		require.NoError(t, d.Decode(&p), line)
		packets = append(packets, p)
	}
	return packets
}

func inspectFile(t *testing.T, file []byte) []packet {
	in, err := capture.NewReader("in", bytes.NewReader(file), func(warning string) { t.Error(warning) })
	require.NoError(t, err)
	var out strings.Builder
	_, err = Capture(t.Context(), &out, in, Options{JSON: true})
	require.NoError(t, err)
	return decode(t, out.String())
}

func inspectHex(t *testing.T, protocol, hex string, asJSON bool) string {
	b, err := text.Hex(hex)
	require.NoError(t, err)
	var out strings.Builder
	require.NoError(t, Octets(&out, b, protocol, Options{JSON: asJSON}))
	return out.String()
}

func TestInspectAgreesWithTshark(t *testing.T) {
	keys := map[string]string{
		"frame.number": "frame", "frame.len": "length", "udp.srcport": "udp.src_port", "udp.dstport": "udp.dst_port",
		"tcp.srcport": "tcp.src_port", "tcp.dstport": "tcp.dst_port", "tcp.seq_raw": "tcp.seq", "tcp.ack_raw": "tcp.ack",
		"tcp.window_size_value": "tcp.window", "tcp.len": "tcp.length", "tcp.options.mss_val": "tcp.mss",
		"tcp.options.wscale.shift": "tcp.window_scale", "tcp.options.timestamp.tsval": "tcp.tsval", "tcp.options.timestamp.tsecr": "tcp.tsecr",
	}
	fields := []string{"ip.src", "ipv6.src", "tcp.checksum.status"}
	for field := range keys {
		fields = append(fields, field)
	}
	capturetest.Each(t, func(t *testing.T, _ string, file []byte) {
		got, rows := inspectFile(t, file), capturetest.Tshark(t, file, fields...)
		require.Len(t, got, len(rows))
		for i, row := range rows {
			p := got[i]
			for field, key := range keys {
				require.Equal(t, row[field], p.at(key), "%s in %v", key, p)
			}
			require.Equal(t, row["ip.src"]+row["ipv6.src"], p.at("ip.src"), p)
			verdict := p.at("tcp.checksum")
			switch {
			case verdict == unchecked:
				require.Contains(t, p.at("note"), "BIG TCP")
			case row["tcp.checksum.status"] == capturetest.Good:
				require.Equal(t, []string{good, "true"}, []string{verdict, p.at("valid")}, p)
			case row["tcp.checksum.status"] == capturetest.Bad:
				require.Equal(t, []string{unfinished, "false"}, []string{verdict, p.at("valid")}, p)
			}
		}
	})
}

func TestCompressedHeadersAreShownAsOnTheWire(t *testing.T) {
	packets := inspectFile(t, capturetest.Recorded(t, "scps-compressed-timestamps.pcap"))
	assert.Equal(t, "map[bits:[SN1 Com] id:226]", packets[0].at("tcp.capabilities"))
	assert.Equal(t, "map[ack:46715664 bits:[TS1 TS2 A] checksum:good id:226 length:0 pseudo_protocol:6 tsecr:47421237 tsval:47421652 window:49999]",
		packets[3].at("compressed"))
	for _, p := range packets {
		assert.Equal(t, true, p["valid"], p)
	}
}

func TestTheLongSNACKOfTheWorkedExample(t *testing.T) {
	const segment = "1389 138a 00000001 00000002 7010 ffff 0000 0000 15080000 0003f640"
	assert.Equal(t, `{"frame":1,"valid":true,"length":28,"tcp":{"src_port":5001,"dst_port":5002,"flags":["ACK"],"seq":1,"ack":2,`+
		`"window":65535,"snack":[{"offset":0,"size":3,"vector":"f640"}],"length":0,"checksum":"unchecked"}}`+"\n", inspectHex(t, "tcp", segment, true))
	assert.Equal(t, "frame 1: length=28\n  tcp: src_port=5001 dst_port=5002 flags=[ACK] seq=1 ack=2 window=65535 "+
		"snack=[{offset=0 size=3 vector=f640}] length=0 checksum=unchecked\n", inspectHex(t, "TCP", segment, false))
}

func TestInvalidPacketsSayWhy(t *testing.T) {
	const tcp, v6 = "0001 0002 00000000 00000000 6010 0000 0000 0000", "fd000000000000000000000000000001 fd000000000000000000000000000002"
	for _, c := range []struct{ protocol, hex, problem string }{
		{"ip", "45", "malformed link or IP header"},
		{"ip", "4500 0014 0000 0000 40fd 1234 0a000001 0a000002", "IPv4 header checksum is wrong"},
		{"ip", "60000000 0008 1140" + v6 + "0001 0002 0008 0000", "UDP over IPv6 needs a checksum"},
		{"ip", "60000000 0008 1140" + v6 + "0001 0002 0008 1234", "UDP checksum is wrong"},
		{"ip", "60000000 0008 1140" + v6 + "0001 0002 0009 1234", "UDP header is invalid"},
		{"ip", "60000000 0004 6940" + v6 + "0100 1234", "compressed header's checksum is wrong"},
		{"ip", "60000000 0004 6940" + v6 + "0103 1234", "compressed header is invalid"},
		{"tcp", tcp, "TCP header is invalid"},
		{"tcp", tcp + "0805 0000", "options are malformed"},
		{"tcp", tcp + "1504 0000", "SNACK option has 4 octets"},
	} {
		p := decode(t, inspectHex(t, c.protocol, c.hex, true))[0]
		assert.Equal(t, false, p["valid"], c)
		assert.Contains(t, p.at("problems"), c.problem)
	}
}

func TestACutOffFrameShowsTheHeadersThatItHas(t *testing.T) {
	frames := capturetest.Frames(t, capturetest.Recorded(t, "scps-snack.pcap"))
	var f capturetest.Frame
	for _, f = range frames {
		if len(f.Segment().Payload) == 524 {
			break
		}
	}
	f.Data = f.Data[:100]
	p := inspectFile(t, capturetest.Pcap(t, f))[0]
	for path, want := range map[string]string{
		"valid": "false", "captured": "100", "tcp.length": "524", "tcp.checksum": unchecked, "problems": "[cut off by the capture (truncated)]",
	} {
		assert.Equal(t, want, p.at(path), path)
	}
}

func FuzzOctets(f *testing.F) {
	for _, frame := range capturetest.Frames(f, capturetest.Recorded(f, "scps-compressed-timestamps.pcap"))[:4] {
		f.Add(frame.Data)
		f.Add(frame.Data[20:])
	}
	syn, _ := text.Hex(figure20)
	f.Add(syn)
	f.Add([]byte{8, 1, 2, 0, 7, 5, 10, 0, 1, 0, 10})
	f.Add([]byte("\x01\x02\x10\x15 a guaranteed header, and data"))
	f.Fuzz(func(t *testing.T, octets []byte) {
		for _, protocol := range []string{"ip", "tcp", "ltp", "tcons"} {
			p := decode(t, inspectHex(t, protocol, fmt.Sprintf("%x", octets), true))[0]
			require.Equal(t, p["problems"] == nil, p["valid"])
			require.True(t, p[protocol] != nil || p["valid"] == false, p)
		}
	})
}
