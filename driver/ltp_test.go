package driver

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

func openLTPReporter(t *testing.T, d *Device) *LTPReporter {
	r, err := d.OpenLTPReporter(t.Context())
	require.NoError(t, err)
	return r
}

func TestParsedSegmentsOutliveLaterCalls(t *testing.T) {
	d, datagram := openModel(t), []byte{4, 1, 2, 0, 1, 0, 1, 'a'}
	first, err := d.ParseLTP(t.Context(), datagram)
	require.NoError(t, err)
	datagram[7] = 'b'
	require.NoError(t, errOf(d.ParseLTP(t.Context(), datagram)))
	assert.Equal(t, "a", string(first[0].Data))
}

func TestBuildingNothingOrTooMuchIsRefused(t *testing.T) {
	d, half := openModel(t), ltp.Segment{Data: make([]byte, ip.MaxPacket/2)}
	assert.ErrorIs(t, errOf(d.BuildLTP(t.Context(), nil)), status.Truncated)
	assert.ErrorIs(t, errOf(d.BuildLTP(t.Context(), nil, half, half, half)), status.TooLong)
}

func TestAnLTPReporterOutlivesADeadline(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		r := openLTPReporter(t, d)
		soon := func() context.Context {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second) // of the bubble's clock
			t.Cleanup(cancel)
			return ctx
		}
		s.stall()
		assert.ErrorIs(t, errOf(r.Record(soon(), 0, 5)), ErrUncertain)
		s.resume()
		s.stall()
		assert.Equal(t, context.DeadlineExceeded, lastErr(r.Claim(soon(), nil, &ltp.Segment{Report: 1, Upper: 9}, 99)), "a report changes nothing")
		s.resume()
		prefix, err := r.Record(t.Context(), 0, 5)
		require.NoError(t, err)
		assert.EqualValues(t, 5, prefix)
	})
}
