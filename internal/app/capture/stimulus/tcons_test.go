package stimulus

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

func TestEachPacketIsCarriedInATCONSPDU(t *testing.T) {
	file := capturetest.Recorded(t, "scps-compressed-timestamps.pcap")
	frames := capturetest.Frames(t, file)
	framed, _ := collect(t, block.TCONSFrame, block.DefaultParams(), file)
	checked, _ := collect(t, block.TCONSCheck, block.DefaultParams(), file)
	require.Len(t, framed, len(frames))
	require.Len(t, checked, 2*len(frames))
	services := map[tcons.Service]bool{}
	for i, f := range frames {
		p, err := tcons.Parse(framed[i].Response)
		require.NoError(t, err)
		assert.Equal(t, f.Data, p.Data)
		services[p.Service] = true
		want := status.OK
		if (i+1)%4 == 0 {
			want = status.Damaged
		}
		for _, v := range checked[2*i : 2*i+2] {
			assert.Equal(t, want, v.Status, v.Name)
		}
	}
	assert.Len(t, services, 3)
}
