package stimulus

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestEachTCPSegmentIsParsedAndNoneIsRefused(t *testing.T) {
	capturetest.Each(t, func(t *testing.T, _ string, file []byte) {
		all, warnings := collect(t, block.SCPSOptions, block.DefaultParams(), file)
		requests := map[string][]byte{}
		for _, v := range all {
			assert.Equal(t, status.OK, v.Status, v.Name)
			requests[v.Name] = v.Request.Data
		}
		for i, f := range capturetest.Frames(t, file) {
			request, given := requests[fmt.Sprintf("in.pcap frame %d segment", i+1)]
			if segment := f.TCP(); segment != nil && (given || len(warnings) == 0) {
				assert.Equal(t, segment, request, "frame %d", i+1)
			}
		}
	})
}

// The table is the output of the reference implementation's own decompressor.
func TestRestoredHeadersHaveTheOptionsThatMITRERead(t *testing.T) {
	for _, name := range []string{"scps-compressed-records", "scps-compressed-timestamps"} {
		table, err := os.ReadFile("../../../../vectors/captures/" + name + ".expected.tsv")
		require.NoError(t, err)
		columns, lines, _ := strings.Cut(string(table), "\n")
		rows := capturetest.Table(t, strings.Fields(columns), lines)
		all, _ := collect(t, block.SCPSOptions, block.DefaultParams(), capturetest.Recorded(t, name+".pcap"))
		require.Len(t, rows, len(all)-2) // the SYNs
		for i, row := range rows {
			var r ipep.Record
			require.NoError(t, r.Parse(all[i+2].Response))
			offset, size := "", ""
			if r.SNACKs > 0 {
				offset, size = fmt.Sprint(r.HoleOffset), fmt.Sprint(r.HoleSize)
			}
			assert.Equal(t, []any{row["snack_offset"], row["snack_size"], row["record_boundary"] == "1"},
				[]any{offset, size, r.Present&ipep.PresentRecordBoundary != 0}, all[i+2].Name)
		}
	}
}

func TestOptionDataTakesNoSequenceSpace(t *testing.T) {
	syn := capturetest.Segment{
		Src: netip.MustParseAddrPort("10.0.0.1:1"), Dst: netip.MustParseAddrPort("10.0.0.2:2"), Seq: 100, Flags: scps.SYN,
		Options: [][]byte{{20, 4, 0, 0}, {20, 6, 100, 0x25, 2, 0}}, Payload: []byte("\x02\x04\x05\xb4abc"),
	}
	all, _ := collect(t, block.SNACK, block.DefaultParams(), capturetest.Pcap(t, syn.Frame(t)))
	assert.EqualValues(t, 100+1+3, binary.BigEndian.Uint32(named(all, "short report")[0].Response))
}
