package stimulus

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/internal/app/capture/datagram/datagramtest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestEachRecordedReportIsTheModels(t *testing.T) {
	for _, name := range []string{"ltp-red.pcap", "ltp-red-green.pcap", "ltp-hdtn.pcap"} {
		file := capturetest.Recorded(t, name)
		var want, got []string
		for _, row := range capturetest.Tshark(t, file, "ltp.rpt.sno", "udp.payload") {
			if row["ltp.rpt.sno"] != "" {
				want = append(want, row["udp.payload"])
			}
		}
		all, _ := collect(t, block.LTPReport, block.DefaultParams(), file)
		for _, v := range named(all, "captured report") {
			got = append(got, fmt.Sprintf("%x", v.Response[8:]))
		}
		require.NotEmpty(t, want, name)
		require.Len(t, got, len(want), name)
		for i, report := range want {
			if slices.Index(want, report) == i { // a repeat says nothing of what has arrived since
				assert.Equal(t, report, got[i], name)
			}
		}
		assert.NotEmpty(t, named(all, "answer"), name)
	}
}

func TestTheLongestDatagramsGiveVectors(t *testing.T) {
	acks := slices.Repeat([]ltp.Segment{{Type: ltp.ReportAck, Engine: 1, Session: 5, Report: 7}}, 10000)
	for name, c := range map[string]struct {
		segments []ltp.Segment
		parsed   status.Status
		built    bool
		numbers  int
	}{
		"HDTN's data":    {[]ltp.Segment{datagramtest.Red(60000)}, status.OK, true, 5},
		"longest data":   {[]ltp.Segment{datagramtest.Red(datagramtest.MaxDataV6)}, status.TooLong, false, 5},
		"4,091 claims":   {[]ltp.Segment{datagramtest.Report(4091)}, status.OK, true, 7 + 2*4091},
		"4,092 claims":   {[]ltp.Segment{datagramtest.Report(4092)}, status.TooLong, false, 7 + 2*4092},
		"small segments": {acks, status.TooLong, true, 3 * len(acks)},
	} {
		u := datagramtest.LTP(c.segments...)
		u.V6 = true
		for _, frames := range [][]capturetest.Frame{u.Fragments(t, 1232), {u.Frame(t)}} {
			file := capturetest.Pcap(t, frames...)
			responses := func(b *block.Block) (octets []byte) {
				all, _ := collect(t, b, block.DefaultParams(), file)
				for _, v := range all {
					require.Equal(t, status.OK, v.Status, "%s: %s", name, v.Name)
					octets = append(octets, v.Response...)
				}
				return octets
			}
			parsed, _ := collect(t, block.LTPParse, block.DefaultParams(), file)
			require.Len(t, parsed, 1, name)
			assert.Equal(t, fmt.Sprintf("in.pcap frame %d datagram", len(frames)), parsed[0].Name)
			assert.True(t, slices.Equal(u.Data, parsed[0].Request.Data), name)
			assert.Equal(t, c.parsed, parsed[0].Status, name)
			assert.Equal(t, c.built, slices.Equal(u.Data, responses(block.LTPBuild)), name)
			if len(frames) == 1 { // each fragment gives the numbers of its header too
				assert.Equal(t, c.numbers, len(responses(block.SDNVDecode))/8, name)
			}
		}
	}
}
