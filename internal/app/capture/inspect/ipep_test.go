package inspect

import (
	"fmt"
	"net/netip"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	coolData = "096162636465666768696a6b6c6d6e6f7071727374757600"
	figure20 = "9c40 0050 00000001 00000000 b002 ffff 0000 0000 14047005 1412 6431cc471100 6438ff440201 64250f00 0001 141e 64e8ff44" + coolData
)

// inspectSYN shows a SYN with those options, which fill their last word, and that payload.
func inspectSYN(t *testing.T, options, payload string) packet {
	b, err := text.Hex(options)
	require.NoError(t, err)
	header := fmt.Sprintf("0001 0002 00000000 00000000 %x002 0000 0000 0000", 5+len(b)/4)
	return decode(t, inspectHex(t, "tcp", header+options+payload, true))[0]
}

func (p packet) has(t *testing.T, want map[string]string) {
	t.Helper()
	for path, value := range want {
		assert.Equal(t, value, p.at(path), path)
	}
}

func TestFigure20(t *testing.T) {
	assert.Equal(t, "frame 1: length=77\n  tcp: src_port=40000 dst_port=80 flags=[SYN] seq=1 ack=0 window=65535 capabilities={bits=[SN1 SN2 Com] id=5} "+
		"options=[{kind=20 value=6431cc4711006438ff44020164250f00} {kind=20 value=64e8ff44"+coolData+"}] session={id=18193 service_tag=204} "+
		"vendors=[{id=323 data=0201} {id=323 data="+coolData+"}] option_data=30 length=3 checksum=unchecked\n", inspectHex(t, "tcp", figure20+"616263", false))
}

func TestOptionsInOptionDataHaveTheirUsualKeys(t *testing.T) {
	inspectSYN(t, "14040000 1406 64251300 0101", "020405b4 1602 1702 1506 0001 0002 1418 644a1f90c0000207 ff23ff05 642f0207 fe13 ff2f0001 61").has(t, map[string]string{
		"valid": "true", "tcp.mss": "1460", "tcp.record_boundary": "true", "tcp.corruption_experienced": "true",
		"tcp.snack": "[map[offset:1 size:2]]", "tcp.target": "map[address:192.0.2.7 port:8080]", "tcp.option_data": "38", "tcp.length": "1",
		"tcp.extended": "[map[flags:0 space:515] map[data:07 space:100 type:17] map[flags:3 space:254] map[data:01 flags:0 space:256]]",
	})
}

func TestBadOptionsHaveAPlaceAndACause(t *testing.T) {
	const header, second = " of the header's options, ", " of Option Data, "
	for _, c := range []struct{ options, payload, problem string }{
		{"010101 1e", "", "3" + header + "an option of kind 30 has a length that is missing or too small"},
		{"01 1604 00", "", "1" + header + "a Record Boundary option runs past what holds it"},
		{"170300 01", "", "0" + header + "a Corruption Experienced option has 3 octets; it should have 2"},
		{"14040000 14040000", "", "4" + header + "a Capabilities option has 4 octets; the first has 4, and any other more"},
		{"14040000 1406 64210000 0101", "", "6" + header + "a Session ID has 4 octets; it should have 6"},
		{"14040000 1406 6428ffff 0101", "", "6" + header + "a Vendor ID ends within an escape"},
		{"14040000 1407 07200000 64 01", "", "10" + header + "an extended capability has a length that is missing or too small"},
		{"14040000 1406 64250000 1602", "", "10" + header + "a Record Boundary option follows Option Data in the header"},
		{"14040000 1406 64250400 0101", "0101 1406 64250000", "4" + second + "a notice of Option Data is a second of its type"},
	} {
		inspectSYN(t, c.options, c.payload).has(t, map[string]string{"valid": "false", "problems": "[the TCP options are malformed: at octet " + c.problem + "]"})
	}
}

func TestTheHeaderIsShownWhateverBecomesOfOptionData(t *testing.T) {
	const options = "14040000 140c 6431cc471100 64250200"
	shown := map[string]string{"tcp.session.id": "18193", "tcp.option_data": "4", "tcp.length": "0", "valid": "false"}
	inspectSYN(t, options, "1e00 0101").has(t, shown)
	shown["problems"] = "[the header announces 4 octets of Option Data, and the payload has 3]"
	inspectSYN(t, options, "010101").has(t, shown)

	s := capturetest.Segment{
		Src: netip.MustParseAddrPort("10.0.0.1:1"), Dst: netip.MustParseAddrPort("10.0.0.2:2"), Flags: scps.SYN, Payload: []byte{1, 1, 1, 1},
		Options: [][]byte{{20, 4, 0, 0}, {20, 12, 100, 0x31, 0xcc, 0x47, 0x11, 0, 100, 0x25, 2, 0}},
	}
	f := s.Frame(t)
	f.Data = f.Data[:len(f.Data)-1]
	shown["problems"] = "[cut off by the capture (truncated)]"
	inspectFile(t, capturetest.Pcap(t, f))[0].has(t, shown)
}

func TestOptionsInACompressedHeader(t *testing.T) {
	show := func(options ...byte) packet {
		h := scps.Compressed{ID: 1, Bits: scps.BitMore | scps.BitOpts, Options: options}
		segment := h.Append(nil)
		return decode(t, inspectHex(t, "ip", fmt.Sprintf("60000000 %04x 6940 %064x %x", len(segment), 1, segment), true))[0]
	}
	show(23, 2, 21, 7, 0, 1, 0, 2, 0x80).has(t, map[string]string{
		"compressed.corruption_experienced": "true", "compressed.snack": "[map[offset:1 size:2 vector:80]]", "compressed.options": "[map[kind:23 value:]]",
	})
	assert.Contains(t, show(23, 2, 22, 3, 0).at("problems"), "at octet 2 of the header's options, a Record Boundary option has 3 octets")
}

func TestInspectFindsFaultWhereTheBlockDoes(t *testing.T) {
	for v, err := range vectors.Generate(block.SCPSOptions, block.DefaultParams(), 1, 3000).Vectors {
		require.NoError(t, err)
		if v.Status != status.BadOperation {
			p := decode(t, inspectHex(t, "tcp", fmt.Sprintf("%x", v.Request.Data), true))[0]
			require.Equal(t, v.Status == status.OK, p["valid"], "%s: %v", v.Name, p)
		}
	}
}

// agreeWithTshark compares the first of each option that tshark decodes with the model's record.
func agreeWithTshark(t *testing.T, file []byte) (compared int) {
	const prefix = "tcp.options."
	fields := []string{"scps.vector", "scps.binding", "scps.binding.id", "snack.offset", "snack.size", "scpsrec", "scpscor"}
	for i := range fields {
		fields[i] = prefix + fields[i]
	}
	rows := capturetest.Tshark(t, file, fields...)
	for i, f := range capturetest.Frames(t, file) {
		s := f.TCP()
		if s == nil {
			continue
		}
		var o ipep.Options
		require.NoError(t, o.Parse(s), "frame %d", i+1)
		r, want, got := o.Record(), map[string]uint64{}, map[string]uint64{}
		for field, value := range rows[i] {
			if value != "" {
				want[field[len(prefix):]], _ = strconv.ParseUint(value, 0, 64)
			}
		}
		if o.HasCapabilities {
			got["scps.vector"], got["scps.binding"] = uint64(r.Capabilities.Bits), uint64(r.Capabilities.ID)
		}
		if o.HasSession {
			got["scps.binding.id"] = ipep.Space
		} else if r.Others > 0 {
			got["scps.binding.id"] = uint64(r.OtherSpace)
		}
		if r.SNACKs > 0 {
			got["snack.offset"], got["snack.size"] = uint64(r.HoleOffset), uint64(r.HoleSize)
		}
		// Tshark gives these two as their octets, in hex.
		if o.RecordBoundary {
			got["scpsrec"] = 1602
		}
		if o.Corruption {
			got["scpscor"] = 1702
		}
		require.Equal(t, want, got, "frame %d", i+1)
		compared += len(got)
	}
	return compared
}

func TestTheModelReadsCapturedOptionsAsTsharkDoes(t *testing.T) {
	capturetest.Each(t, func(t *testing.T, name string, file []byte) {
		compared := agreeWithTshark(t, file)
		if name == "scps-snack.pcap" {
			assert.Equal(t, 2*(2+18), compared)
		}
	})
}

func TestTsharkReadsTheOptionsThatTheModelWrites(t *testing.T) {
	var frames []capturetest.Frame
	for i, o := range []ipep.Options{
		{HasSession: true, Session: ipep.Session{Tag: 1, ID: 2}, Target: netip.MustParseAddrPort("192.0.2.7:80")},
		{Others: []ipep.Other{{Space: 254, Type: 3, Data: []byte("odd")}, {Space: 7}}},
		{RecordBoundary: true, Corruption: true},
	} {
		o.HasCapabilities, o.Capabilities = true, scps.Capabilities{Bits: scps.CapShortSNACK, ID: uint8(i)}
		list, _, err := o.Append(nil)
		require.NoError(t, err)
		s := capturetest.Segment{Src: netip.MustParseAddrPort("10.0.0.1:1"), Dst: netip.MustParseAddrPort(fmt.Sprint("10.0.0.2:", 2+i)), Flags: scps.SYN}
		for option, rest, _ := scps.NextOption(list); option != nil; option, rest, _ = scps.NextOption(rest) {
			s.Options = append(s.Options, option)
		}
		frames = append(frames, s.Frame(t))
	}
	assert.Equal(t, 3+3+4, agreeWithTshark(t, capturetest.Pcap(t, frames...)))
}
