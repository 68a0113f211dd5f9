package convert

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

var (
	optionDataNotice = []byte{scps.KindCapabilities, 6, ipep.Space, 0x25, 4, 0}
	sessionOption    = []byte{scps.KindCapabilities, 8, ipep.Space, 0x31, 0xcc, 0x47, 0x11, 0}
)

func TestASYNKeepsItsOptionData(t *testing.T) {
	// The longer filler leaves the header no room to spare.
	for _, filler := range []int{2, scps.MaxOptions - scps.CapabilitiesLen - len(optionDataNotice)} {
		segments := exchange(1)
		for i := range 2 {
			other := append([]byte{30, byte(filler)}, make([]byte, filler-2)...)
			segments[i].Options = [][]byte{other, {scps.KindCapabilities, 4, scps.CapShortSNACK, 0}, optionDataNotice}
			segments[i].Payload = sessionOption
		}
		file := pcap(t, segments...)
		for _, d := range dialects {
			var o Options
			o.Dialect = d
			compressed, summary := convert(t, file, o)
			assert.Equal(t, []int{2, 2}, []int{summary.counts[offered], summary.counts[converted]})
			for _, f := range capturetest.Frames(t, compressed)[:2] {
				var got ipep.Options
				require.NoError(t, got.Parse(f.TCP()))
				assert.EqualValues(t, scps.CapShortSNACK|scps.CapCompress, got.Capabilities.Bits)
				assert.Equal(t, []int{0x4711, len(sessionOption)}, []int{int(got.Session.ID), got.OptionData})
				assert.False(t, f.Damaged())
			}
			// The data that follows starts at the SYN's number plus one.
			restored, _ := convert(t, compressed, auto)
			requireSameMeaning(t, file, restored)
		}
	}
}

func TestNoOfferIsPutBeforeAStrayExtendedCapability(t *testing.T) {
	syn := exchange(1)[0]
	syn.Options, syn.Payload = [][]byte{optionDataNotice}, sessionOption
	out, summary := convert(t, pcap(t, syn), Options{})
	assert.Equal(t, 1, summary.counts[status.BadOptions])
	assert.Equal(t, syn.Frame(t).Data, capturetest.Frames(t, out)[0].Data)
}
