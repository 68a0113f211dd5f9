package inspect

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/internal/app/capture/datagram/datagramtest"
)

func TestReassemblyAgreesWithTshark(t *testing.T) {
	var frames []capturetest.Frame
	for v6, longest := range map[bool]int{false: datagramtest.MaxDataV4, true: datagramtest.MaxDataV6} {
		data, report, lost := datagramtest.LTP(datagramtest.Red(longest)), datagramtest.LTP(datagramtest.Report(5000)), datagramtest.LTP(datagramtest.Red(60000))
		data.V6, report.V6, lost.V6 = v6, v6, v6
		data.ID, report.ID, lost.ID = 1, 2, 3
		forwards, backwards := data.Fragments(t, 1448), report.Fragments(t, 1232)
		slices.Reverse(backwards)
		frames = slices.Concat(frames, forwards[:9], backwards[:3], lost.Fragments(t, 8952)[1:], forwards[7:], backwards[3:])
		frames = append(frames, data.Frame(t))
	}
	file := capturetest.Pcap(t, frames...)
	rows := capturetest.Tshark(t, file, "udp.length", "udp.checksum.status", "ltp.data.length", "ltp.rpt.clm.cnt")
	got, shown := inspectFile(t, file), 0
	require.Len(t, got, len(rows))
	for i, row := range rows {
		p := got[i]
		require.Equal(t, "true", p.at("valid"), p.at("problems"))
		if row["udp.length"] == "" {
			require.Equal(t, []string{"", "", "an IP fragment"}, []string{p.at("udp"), p.at("ltp"), p.at("note")}, i+1)
			continue
		}
		shown++
		require.Len(t, p["ltp"], 1, i+1)
		s := packet(p["ltp"].([]any)[0].(map[string]any))
		assert.Equal(t, []string{capturetest.Good, good, ""}, []string{row["udp.checksum.status"], p.at("udp.checksum"), p.at("note")}, i+1)
		assert.Equal(t, row["ltp.data.length"], s.at("length"), i+1)
		if claims, isReport := s["claims"].([]any); isReport {
			assert.Equal(t, row["ltp.rpt.clm.cnt"], fmt.Sprint(len(claims)), i+1)
			assert.Equal(t, "true", p.at("udp.reassembled"))
		}
	}
	assert.Equal(t, 6, shown)
}

func TestFragmentsWithAWrongChecksumShowNoLTP(t *testing.T) {
	frames := datagramtest.LTP(datagramtest.Red(20000)).Fragments(t, 16000)
	frames[0].Data[1000] ^= 1
	p := inspectFile(t, capturetest.Pcap(t, frames...))[1]
	for path, want := range map[string]string{
		"valid": "false", "udp.checksum": bad, "ltp": "", "note": "the fragments may be parts of different datagrams",
	} {
		assert.Equal(t, want, p.at(path), path)
	}
}
