package engine_test

import (
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

// void is a block of any length, and a place to put one.
type void struct{}

func (void) ReadAt(p []byte, _ int64) (int, error)  { return len(p), nil }
func (void) WriteAt(p []byte, _ int64) (int, error) { return len(p), nil }

// load is what became of blocks that were all sent at time zero.
type load struct {
	completed      []time.Duration // by block; zero if it was cancelled
	sender         engine.Stats
	lostShare      float64 // of the sender's frames
	peakHostRanges int
}

func runLoad(t *testing.T, c engine.Config, out linksim.Channel, lengths ...uint64) load {
	t.Helper()
	c.Accept = func(engine.ID, uint64) io.WriterAt { return void{} }
	sender, receiver := newEngine(t, c, 1), newEngine(t, c, 2)
	for i, length := range lengths {
		_, err := sender.Send(engine.Block{Client: uint64(i), Data: void{}, Length: length, Red: length})
		require.NoError(t, err)
	}
	link, err := linksim.New(1, [2]linksim.Node{sender, receiver}, [2]linksim.Channel{out, out})
	require.NoError(t, err)
	l := load{completed: make([]time.Duration, len(lengths))}
	link.Step = func() {
		l.peakHostRanges = max(l.peakHostRanges, receiver.Stats().HostRanges)
		for n, ok := sender.Notice(); ok; n, ok = sender.Notice() {
			if n.Kind == engine.TransmissionCompleted {
				l.completed[n.Client] = link.Now()
			}
		}
	}
	require.NoError(t, link.Run(year))
	require.Zero(t, receiver.Stats().HostRanges+receiver.Stats().Contexts)
	l.sender, l.lostShare = sender.Stats(), float64(link.Counts(0).Lost)/float64(link.Counts(0).Sent)
	return l
}

func TestLTPSessionsShareALink(t *testing.T) {
	for name, c := range map[string]struct {
		sessions             int
		length, window, rate uint64
	}{
		"with a window":           {16, 5 << 20, 2 << 20, 1e6},
		"a turn every 12 minutes": {64, 20_000, 0, 1000},
	} {
		lengths := make([]uint64, c.sessions)
		for i := range lengths {
			lengths[i] = c.length
		}
		l := runLoad(t, engine.Config{Window: c.window}, linksim.Channel{Rate: c.rate}, lengths...)
		assert.NotContains(t, l.completed, time.Duration(0), name)
	}
}

func TestLTPShortBlockDoesNotWaitForALongOne(t *testing.T) {
	l := runLoad(t, engine.Config{}, linksim.Channel{Rate: 1e6}, 5e6, 100)
	assert.Greater(t, l.completed[0], 40*time.Second)
	assert.Positive(t, l.completed[1])
	assert.Less(t, l.completed[1], 30*time.Millisecond)
}

func TestLTPResendsOnlyWhatWasLostWithOneCheckpoint(t *testing.T) {
	for _, c := range []struct {
		length uint64
		loss   float64
	}{{1e9, 0.05}, {500e6, 0.3}} {
		l := runLoad(t, engine.Config{}, linksim.Channel{Rate: 1e9, Loss: c.loss}, c.length)
		require.Positive(t, l.completed[0])
		resent := float64(l.sender.ResentOctets)
		lost := l.lostShare * float64(l.sender.FirstOctets+l.sender.ResentOctets)
		t.Logf("%d octets at %.0f%% loss: %.2f%% sent again, which is %.3f of what was lost; %d ranges in host memory",
			c.length, 100*c.loss, 100*resent/float64(c.length), resent/lost, l.peakHostRanges)
		assert.Less(t, resent, 1.05*lost)
		assert.Greater(t, l.peakHostRanges, 25_000)
	}
}
