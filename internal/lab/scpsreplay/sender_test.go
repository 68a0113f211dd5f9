package scpsreplay

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// writer is an application that writes a recorded segment at a time, so that the engine's
// segments end where the recorded ACKs do.
type writer struct {
	*standIn
	conn   *engine.Conn
	queued []segment

	// As the engine first sent them.
	stream     []byte
	recordEnds []int
}

func dial(t *testing.T, r recording) *writer {
	t.Helper()
	e := newStandIn(t, r, r.syn, r.synAck)
	c, err := e.Dial(origin(r.syn), origin(r.synAck), engine.Options{NoDelay: true})
	require.NoError(t, err)
	require.Len(t, e.drain(), 1)
	e.play(r.synAck)
	e.drain()
	require.Equal(t, engine.Established, c.State())
	return &writer{standIn: e, conn: c, queued: r.segments()}
}

// writeTo catches up with the recorded sender, whose lost segments the recording shows only later.
func (w *writer) writeTo(end int) {
	w.t.Helper()
	for ; len(w.stream) < end; w.queued = w.queued[1:] {
		next, write := w.queued[0], w.conn.Write
		if next.endsRecord {
			write = w.conn.WriteRecord
		}
		_, err := write(next.data)
		require.NoError(w.t, err)
		for _, s := range w.drain() {
			require.Equal(w.t, len(w.stream), s.span(w.syn).start, "only new data follows a write")
			w.stream = append(w.stream, s.data...)
			if s.endsRecord {
				w.recordEnds = append(w.recordEnds, len(w.stream))
			}
		}
		require.Equal(w.t, next.span(w.replaced).end, len(w.stream), "all that is written goes at once")
	}
}

// resent returns the runs of data that the engine sends now.
func (w *writer) resent() (runs []span) {
	w.t.Helper()
	for _, s := range w.drain() {
		if len(s.data) == 0 {
			continue
		}
		got := s.span(w.syn)
		require.Equal(w.t, w.stream[got.start:got.end], s.data)
		if last := len(runs) - 1; last >= 0 && runs[last].end == got.start {
			runs[last].end = got.end
		} else {
			runs = append(runs, got)
		}
	}
	return runs
}

func TestAsSender(t *testing.T) {
	for _, source := range append(slices.Clone(betweenMITREs), manyHoles) {
		t.Run(source.name, func(t *testing.T) { replayToSender(t, source.load(t)) })
	}
}

func replayToSender(t *testing.T, r recording) {
	w := dial(t, r)
	assert.Equal(t, r.features.String(), w.conn.Info().Features.String())

	asked := map[span]bool{}
	for _, s := range r.rest {
		if r.fromSender(s) {
			w.wait(s.at)
			if len(s.data) > 0 || s.fin {
				w.writeTo(s.span(r.syn).end)
			}
			if s.fin {
				require.NoError(t, w.conn.CloseWrite())
				w.drain()
			}
			continue
		}
		w.play(s)
		require.Equal(t, max(len(w.stream)-s.acked(r.syn), 0), w.conn.Info().Unacknowledged, "frame %d", s.frame)

		meant, resent := r.holesMeant(t, s), w.resent()
		// Whether a repeated SNACK is obeyed depends on the engine's timers.
		if len(meant) > 0 && asked[meant[0]] && resent == nil {
			continue
		}
		assert.Equal(t, meant, resent, "what frame %d has resent", s.frame)
		for _, hole := range meant {
			asked[hole] = true
		}
	}

	require.NotEmpty(t, asked)
	r.requireStream(t, w.stream)
	assert.Equal(t, r.recordEnds(), w.recordEnds)
	w.checkEnd(r, w.conn, engine.TimeWait)
}
