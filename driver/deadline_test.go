package driver

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/snack"
)

func TestADeadlineDisturbsNobodyElse(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		mine, theirs := openSNACK(t, d, 0), openSNACK(t, d, 100)
		s.stall()
		var b, other Batch
		var acks []Result[uint32]
		for i := range uint32(5) {
			acks = append(acks, b.Segment(mine, snack.Range{Start: i, End: i + 1}))
		}
		theirAck := other.Segment(theirs, snack.Range{Start: 100, End: 150})
		require.NoError(t, d.Submit(&b))
		require.NoError(t, d.Submit(&other))
		s.release(1) // one answered, two in flight and two not sent
		assert.False(t, b.Done())

		err := b.Wait(ended())
		assert.ErrorIs(t, err, context.Canceled)
		assert.ErrorIs(t, err, ErrUncertain)
		assert.NoError(t, errOf(acks[0].Get()))
		assert.ErrorIs(t, errOf(acks[1].Get()), ErrUncertain)
		assert.ErrorIs(t, errOf(acks[2].Get()), ErrUncertain)
		assert.Equal(t, context.Canceled, errOf(acks[3].Get()))

		s.resume()
		assert.True(t, other.Done())
		require.NoError(t, other.Wait(ended()), "a batch that has finished is not given up")
		ack, err := theirAck.Get()
		require.NoError(t, err)
		assert.EqualValues(t, 150, ack)
		requireAck(t, mine, 3)
		assert.Zero(t, s.resets)
	})
}

func TestBuffersAreLeftAloneAfterADeadline(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		s.stall()
		s.window = 1
		ctx, cancel := context.WithTimeout(t.Context(), time.Second) // of the bubble's clock
		defer cancel()
		packet, dst := tcp(60), make([]byte, 60)
		out, _, err := d.Fill(ctx, dst[:0], packet, compress.CCSDS)
		assert.Equal(t, context.DeadlineExceeded, err, "nothing is uncertain without state")
		assert.Empty(t, out)
		clear(packet)
		var late []byte
		s.tamper = func(r *Response) error { late = r.Data; return nil }
		s.resume()
		assert.Equal(t, tcp(60), late)
		assert.Equal(t, make([]byte, 60), dst)
	})
}

func TestAHeaderContextIsLostWithAPacketThatNobodySaw(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		c, err := d.OpenCompressor(t.Context(), connection, compress.Mode{})
		require.NoError(t, err)
		spared, err := d.OpenCompressor(t.Context(), connection, compress.Mode{})
		require.NoError(t, err)
		s.stall()
		var first, second, queued Batch
		first.Compress(c, tcp(50))
		dependent := second.Compress(c, tcp(50))
		queued.Compress(spared, tcp(50))
		for _, b := range []*Batch{&first, &second, &queued} {
			require.NoError(t, d.Submit(b))
		}
		synctest.Wait()
		assert.ErrorIs(t, first.Wait(ended()), ErrUncertain)
		assert.Equal(t, context.Canceled, queued.Wait(ended()))
		s.resume()
		require.NoError(t, second.Wait(t.Context()))
		assert.ErrorIs(t, errOf(dependent.Get()), ErrContextLost)
		assert.ErrorIs(t, lastErr(c.Compress(t.Context(), nil, tcp(50))), ErrContextLost)
		assert.NoError(t, lastErr(spared.Compress(t.Context(), nil, tcp(50))))
	})
}

func TestCallsThatAreGivenUpLeakNoSlot(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		s.stall()
		for range 5 {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			assert.ErrorIs(t, errOf(d.OpenSNACK(ctx, 7, 1)), context.DeadlineExceeded)
			cancel()
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.ErrorIs(t, errOf(d.Counters(ctx)), context.DeadlineExceeded)
		s.resume()
		for i := range uint32(3) {
			requireAck(t, openSNACK(t, d, i), i)
		}
	})
}

// endsAfter is a context that ends once it has been asked so many times.
type endsAfter struct {
	context.Context
	left int
}

func (c *endsAfter) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestTheModelStopsALongBatchAtItsDeadline(t *testing.T) {
	d := openModel(t)
	s := openSNACK(t, d, 0)
	assert.Equal(t, context.Canceled, errOf(s.Segment(ended(), snack.Range{End: 5000})))
	assert.Equal(t, context.Canceled, d.Reset(ended()))
	var b Batch
	var acks []Result[uint32]
	for i := range uint32(1000) {
		acks = append(acks, b.Segment(s, snack.Range{Start: i, End: i + 1}))
	}
	require.ErrorIs(t, d.Run(&endsAfter{t.Context(), 3}, &b), ErrUncertain)
	var done uint32
	for errOf(acks[done].Get()) == nil {
		done++
	}
	assert.Positive(t, done)
	requireAck(t, s, done)
}

func TestAnswersAreRightAmidDeadlinesFailuresAndResets(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		faults := rand.New(rand.NewPCG(1, 1))
		s.tamper = func(*Response) error {
			time.Sleep(time.Millisecond)
			if faults.IntN(300) == 0 {
				return ErrHung
			}
			return nil
		}
		var answered, lost atomic.Int32
		var wg sync.WaitGroup
		for caller := range uint32(3) {
			wg.Go(func() {
				random := rand.New(rand.NewPCG(2, uint64(caller)))
				var b Batch
				var h *SNACK
				for next := caller << 28; next < caller<<28+1000; next++ {
					if random.IntN(500) == 0 {
						_ = d.Reset(t.Context()) // another's may overtake it
					}
					if h == nil {
						h, _ = d.OpenSNACK(t.Context(), next, 1)
						if h == nil {
							continue
						}
					}
					b.Clear()
					sum, ack := b.Checksum(nil, uint16(next)), b.Segment(h, snack.Range{Start: caller << 28, End: next + 1})
					ctx, cancel := context.WithTimeout(t.Context(), time.Duration(random.IntN(20))*time.Millisecond)
					_ = d.Run(ctx, &b) // each result says more
					cancel()
					if v, err := sum.Get(); err == nil {
						assert.Equal(t, ^uint16(next), v)
					}
					v, err := ack.Get()
					switch {
					case err == nil:
						answered.Add(1)
						assert.Equal(t, next+1, v)
					case errors.Is(err, ErrContextLost):
						lost.Add(1)
						h.Close()
						h = nil
					default:
						assert.ErrorIs(t, err, context.DeadlineExceeded)
					}
				}
			})
		}
		wg.Wait()
		assert.Positive(t, answered.Load())
		assert.Positive(t, lost.Load())
		assert.NoError(t, d.Close())
	})
}
