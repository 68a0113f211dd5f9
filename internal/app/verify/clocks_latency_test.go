package verify

import (
	"fmt"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// openingComment returns the comment that the file of a block's top module opens with, as one line.
func openingComment(t *testing.T, b *block.Block) string {
	t.Helper()
	files, err := hdl.Files(hdl.Top(b))
	require.NoError(t, err)
	top := files[len(files)-1]
	require.Equal(t, hdl.Top(b)+".sv", path.Base(top))
	text, err := hdl.FS.ReadFile(top)
	require.NoError(t, err)
	comment, _, _ := strings.Cut(string(text), "`default_nettype")
	return strings.ReplaceAll(comment, "\n// ", " ")
}

// latency returns the clocks from the last beat in to the last beat out, of the last request.
func latency(t *testing.T, b *block.Block, requests []block.Request) uint64 {
	t.Helper()
	all := answered(t, b, requests)
	requireAllOK(t, all)
	last := timed(t, b, all)[len(all)-1]
	return last.LastOut - last.LastIn
}

func TestEachBlockHasTheLatencyThatItsRTLStates(t *testing.T) {
	only := func(data []byte) []block.Request { return []block.Request{{Data: data}} }
	afterOpen := func(packet []byte) []block.Request {
		return []block.Request{block.HeaderOpen(0, connection), block.HeaderPacket(0, compress.Mode{}, packet)}
	}
	ack := segment(false, 0, 0)
	compressedACK := answered(t, block.Compress, afterOpen(ack))[1].Response

	ltpData := ltp.Segment{Data: make([]byte, 8)}
	ltpOpen := block.Request{Op: block.OpOpen}
	ltpSegment := block.LTPSegment(0, 0, 1400)
	ltpReport := block.LTPClaims(0, &ltp.Segment{Report: 1, Upper: 1400}, 1400)

	const ttl = 9
	barePDU := []byte{0, 0, ttl, byte(tcons.BestEffort), 0, 0, 0, 0}
	framedPDU := answered(t, block.TCONSFrame, only(barePDU))[0].Response

	const usual = "Latency: %d clocks"
	for _, c := range []struct {
		block    *block.Block
		requests []block.Request
		states   string
	}{
		{block.Checksum, only(ack), usual},
		{block.IPChecksum, only(ack), usual},
		{block.SDNVEncode, only(make([]byte, 8)), usual},
		{block.SDNVDecode, only([]byte{0}), usual},
		{block.SNACK, []block.Request{block.SNACKOpen(0, 0, 1000)}, usual},
		{block.Compress, afterOpen(ack), usual},
		{block.Decompress, afterOpen(compressedACK), usual},
		{block.LTPParse, only(ltpData.Append(nil)), usual},
		{block.LTPBuild, only(ltpData.AppendDescriptor(nil)), usual},
		{block.LTPReport, []block.Request{ltpOpen, ltpSegment}, usual},
		{block.LTPReport, []block.Request{ltpOpen, ltpSegment, ltpReport}, "and %d for a `report`"},
		{block.TCONSFrame, only(barePDU), usual},
		{block.TCONSCheck, only(framedPDU), usual},
		{block.SCPSOptions, []block.Request{withOptions(false, nil, 0, nil)}, usual},
	} {
		t.Run(c.block.Name, func(t *testing.T) {
			t.Parallel()
			clocks := latency(t, c.block, c.requests)
			t.Logf("latency %d", clocks)
			assert.Contains(t, openingComment(t, c.block), fmt.Sprintf(c.states, clocks))
		})
	}
}
