package serial

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestOnlyAnErrorMayFollowTooManyOctets(t *testing.T) {
	for s, want := range map[status.Status]error{status.MalformedIP: nil, status.OK: transport.ErrFault} {
		r := receiver{awaited: []uint64{0}}
		var got []status.Status
		deliver := func(s status.Status, data []byte) {
			assert.Empty(t, data)
			got = append(got, s)
		}
		f := frame{flags: card.FrameData, data: make([]byte, card.MaxFragment)}
		for ; f.seq < 128; f.seq++ {
			require.NoError(t, r.update(f, 0, 1, deliver))
		}
		f.flags, f.label = card.FrameData|card.FrameLast, uint8(s)
		assert.ErrorIs(t, r.update(f, 0, 1, deliver), want)
		assert.Equal(t, want == nil, len(got) == 1)
	}
}
