package driver

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestACardThatCannotBeRightIsRefused(t *testing.T) {
	for _, c := range []struct {
		at    card.Register
		value uint32
		want  error
		says  string
	}{
		{card.RegIdentity, 0x1234, ErrVersion, "identity is 0x00001234"},
		{card.RegIdentity, 0xffffffff, ErrGone, "all ones"},
		{card.RegVersion, 2<<16 | 1, ErrVersion, "it is 2.1"},
		{card.RegVersion, 9, ErrVersion, "it is 0.9"},
		{card.RegContexts, 0, ErrFault, "contexts is 0"},
		{card.RegRanges, 65, ErrFault, "ranges is 65"},
		{card.RegMaxPacket, 1 << 20, ErrFault, "packet limits"},
		{card.RegMaxStored, 0, ErrFault, "packet limits"},
	} {
		s := newScripted(t)
		s.registers[c.at] = c.value
		_, err := attach(t.Context(), "scripted", s)
		assert.ErrorIs(t, err, c.want)
		assert.ErrorContains(t, err, c.says)
		assert.Equal(t, 1, s.closes)
	}
}

func TestALaterMinorVersionWithNewBlocksIsAccepted(t *testing.T) {
	s := newScripted(t)
	s.registers[card.RegVersion], s.registers[card.RegBlocks] = card.Version|7, 1<<31|1
	d, err := attach(t.Context(), "scripted", s)
	require.NoError(t, err)
	defer d.Close()
	assert.Equal(t, 7, d.Info().Minor)
	assert.Len(t, d.Info().Blocks, 1)
	assert.ErrorIs(t, errOf(d.OpenSNACK(t.Context(), 0, 1)), ErrNoBlock)
}

func TestAFailureLosesContextsAndTheDeviceRecovers(t *testing.T) {
	for _, cause := range []error{ErrHung, ErrReset, ErrGone, ErrFault} {
		script(t, func(t *testing.T, d *Device, s *scripted) {
			old := openSNACK(t, d, 10)
			s.stall()
			var b, behind Batch
			answered, cut := b.Checksum([]byte{1, 2}, 0), b.Segment(old, snack.Range{Start: 10, End: 20})
			for range 5 {
				behind.Checksum(nil, 0)
			}
			require.NoError(t, d.Submit(&b))
			require.NoError(t, d.Submit(&behind))
			s.release(1)
			s.tamper = func(*Response) error { return cause }
			s.resume()
			for _, err := range []error{b.Wait(t.Context()), behind.Wait(t.Context()), errOf(cut.Get())} {
				assert.ErrorIs(t, err, cause)
				assert.ErrorIs(t, err, ErrContextLost)
			}
			sum, err := answered.Get()
			require.NoError(t, err)
			assert.EqualValues(t, 0xfefd, sum)

			s.tamper = nil
			fresh := openSNACK(t, d, 99)
			require.Equal(t, old.h.slot, fresh.h.slot)
			assert.ErrorIs(t, errOf(old.Segment(t.Context(), snack.Range{Start: 99, End: 100})), ErrContextLost)
			old.Close()
			openSNACK(t, d, 5)
			requireAck(t, fresh, 99)
			assert.Equal(t, 1, s.resets)
		})
	}
}

func TestRecoveryIsTriedAgainAndRefusesAnotherCard(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		s.resetErr = ErrHung
		assert.ErrorIs(t, d.Reset(t.Context()), ErrHung)
		assert.ErrorIs(t, errOf(d.Checksum(t.Context(), nil, 0)), ErrHung)
		s.resetErr, s.registers[card.RegContexts] = nil, 2
		assert.ErrorIs(t, errOf(d.Counters(t.Context())), ErrGone)
		clear(s.registers)
		requireAck(t, openSNACK(t, d, 1), 1)
	})
}

func TestAMissingOrExtraResponseIsAFault(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		s.drop = true
		assert.ErrorIs(t, errOf(d.Checksum(t.Context(), nil, 0)), ErrFault)
		s.drop = false
		h := openSNACK(t, d, 1)
		synctest.Wait()
		s.repeat = true
		requireAck(t, h, 1)
		synctest.Wait()
		assert.ErrorIs(t, errOf(h.Segment(t.Context(), snack.Range{})), ErrContextLost)
	})
}

func TestACardThatForgetsAContextWasReset(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		a, b := openSNACK(t, d, 1), openSNACK(t, d, 2)
		s.Clear()
		assert.ErrorIs(t, errOf(a.Segment(t.Context(), snack.Range{})), ErrReset)
		assert.ErrorIs(t, errOf(b.Segment(t.Context(), snack.Range{})), ErrContextLost)
	})
}

// A helper opens what it needs, and returns the call under test.
type helper func(*testing.T, *Device) func(context.Context) error

func plain(call func(context.Context, *Device) error) helper {
	return func(_ *testing.T, d *Device) func(context.Context) error {
		return func(ctx context.Context) error { return call(ctx, d) }
	}
}

func lastErr[A, B any](_ A, _ B, err error) error { return err }

var helpers = map[string]helper{
	"checksum": plain(func(ctx context.Context, d *Device) error { return errOf(d.Checksum(ctx, nil, 0)) }),
	"verify":   plain(func(ctx context.Context, d *Device) error { return errOf(d.Verify(ctx, tcp(50), compress.MITRE)) }),
	"fill":     plain(func(ctx context.Context, d *Device) error { return lastErr(d.Fill(ctx, nil, tcp(50), compress.CCSDS)) }),
	"encode":   plain(func(ctx context.Context, d *Device) error { return errOf(d.EncodeSDNVs(ctx, nil, []uint64{1, 300})) }),
	"decode":   plain(func(ctx context.Context, d *Device) error { return errOf(d.DecodeSDNVs(ctx, nil, []byte{1, 0x81, 2})) }),
	"open":     plain(func(ctx context.Context, d *Device) error { return errOf(d.OpenSNACK(ctx, 0, 1)) }),
	"segment": func(t *testing.T, d *Device) func(context.Context) error {
		s := openSNACK(t, d, 0)
		return func(ctx context.Context) error { return errOf(s.Segment(ctx, snack.Range{})) }
	},
	"report": func(t *testing.T, d *Device) func(context.Context) error {
		s := openSNACK(t, d, 0)
		require.NoError(t, errOf(s.Segment(t.Context(), snack.Range{Start: 5, End: 6})))
		return func(ctx context.Context) error { return lastErr(s.Report(ctx, nil, true, 40)) }
	},
	"parse": plain(func(ctx context.Context, d *Device) error { return errOf(d.ParseLTP(ctx, []byte{13, 1, 2, 0})) }),
	"build": plain(func(ctx context.Context, d *Device) error {
		return errOf(d.BuildLTP(ctx, nil, ltp.Segment{Data: []byte{1}}))
	}),
	"record": func(t *testing.T, d *Device) func(context.Context) error {
		r := openLTPReporter(t, d)
		return func(ctx context.Context) error { return errOf(r.Record(ctx, 0, 1)) }
	},
	"claim": func(t *testing.T, d *Device) func(context.Context) error {
		r := openLTPReporter(t, d)
		require.NoError(t, errOf(r.Record(t.Context(), 5, 6)))
		return func(ctx context.Context) error {
			return lastErr(r.Claim(ctx, nil, &ltp.Segment{Report: 1, Upper: 9}, 99))
		}
	},
	"frame":   plain(func(ctx context.Context, d *Device) error { return errOf(d.FrameTCONS(ctx, nil, make([]byte, 8))) }),
	"check":   plain(func(ctx context.Context, d *Device) error { return errOf(d.CheckTCONS(ctx, pduWithTTL(2))) }),
	"forward": plain(func(ctx context.Context, d *Device) error { return lastErr(d.ForwardTCONS(ctx, nil, pduWithTTL(2))) }),
	"options": plain(func(ctx context.Context, d *Device) error { return errOf(d.ParseOptions(ctx, synWithOptionData)) }),
	"compress": func(t *testing.T, d *Device) func(context.Context) error {
		c, err := d.OpenCompressor(t.Context(), connection, compress.Mode{Strict: true})
		require.NoError(t, err)
		return func(ctx context.Context) error { return lastErr(c.Compress(ctx, nil, tcp(50))) }
	},
	"decompress": func(t *testing.T, d *Device) func(context.Context) error {
		primed := connection
		primed.Primed = true
		c, err := d.OpenDecompressor(t.Context(), primed, compress.Mode{Stateless: true})
		require.NoError(t, err)
		return func(ctx context.Context) error { return lastErr(c.Decompress(ctx, nil, tcp(50))) }
	},
}

func TestHelpersRefuseNonsense(t *testing.T) {
	for nonsense, spoil := range map[string]func(*Response){
		"an octet more": func(r *Response) { r.Data = append(r.Data, 0) },
		"an octet less": func(r *Response) {
			if len(r.Data) == 0 {
				r.Data = make([]byte, 1<<17)
			}
			r.Data = r.Data[:len(r.Data)-1]
		},
		"an unknown outcome": func(r *Response) { r.Status = 100 },
		"an unknown error":   func(r *Response) { r.Status = 0xff },
		"bad-operation":      func(r *Response) { r.Status = status.BadOperation },
	} {
		for name, prepare := range helpers {
			script(t, func(t *testing.T, d *Device, s *scripted) {
				call := prepare(t, d)
				require.NoError(t, call(t.Context()), name)
				s.tamper = func(r *Response) error { spoil(r); return nil }
				assert.ErrorIs(t, call(t.Context()), ErrFault, "%s from %s", nonsense, name)
			})
		}
	}
}

func TestResetAndCloseEndABatchOnACardThatHangs(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		s.stall()
		var b Batch
		b.Checksum(nil, 0)
		require.NoError(t, d.Submit(&b))
		synctest.Wait()
		require.NoError(t, d.Reset(t.Context()))
		assert.ErrorIs(t, b.Wait(t.Context()), ErrReset)

		b.Clear()
		b.Checksum(nil, 0)
		require.NoError(t, d.Submit(&b))
		synctest.Wait()
		require.NoError(t, d.Close())
		require.NoError(t, d.Close())
		assert.Equal(t, 1, s.closes)
		for _, err := range []error{b.Wait(t.Context()), d.Reset(t.Context()), errOf(d.Counters(t.Context())), errOf(d.OpenSNACK(t.Context(), 0, 1))} {
			assert.ErrorIs(t, err, ErrClosed)
		}
	})
}
