package engine

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
	"github.com/perigee-hdl/perigee/model/internal/timer"
)

const (
	// maxAhead is how far a best-effort sender may get beyond the last ACK, so that sequence
	// numbers stay comparable.
	maxAhead = 1 << 29
	maxGaps  = 1024
	// holeWaitRTOs is the default of BestEffort.Wait, in retransmission timeouts.
	holeWaitRTOs = 4
)

// BestEffort sets up the best-effort service (3.3.2). A zero field takes the default in brackets.
type BestEffort struct {
	// Transmissions is R2: how many times a segment is sent before it is given up [for ever].
	Transmissions int
	// Threshold is BE1: the percentage of the receive buffer that out-of-order data may fill
	// before the first hole is given up [50].
	Threshold int
	// Wait is BE2: how long a hole may keep the reader waiting [four timeouts].
	Wait time.Duration
}

func (b BestEffort) withDefaults() (BestEffort, error) {
	b.Threshold = cmp.Or(b.Threshold, 50)
	return b, cmp.Or(
		within("the number of transmissions", b.Transmissions, 0, 1<<16),
		within("the best-effort threshold", b.Threshold, 1, 100),
		within("the best-effort wait", b.Wait, 0, maxDelay),
	)
}

// Gap is a run of octets that the best-effort service has given up, by the offsets of its first
// and last from the start of the stream.
type Gap struct{ First, Last int64 }

func (g *Gap) Error() string { return fmt.Sprintf("octets %d to %d are missing", g.First, g.Last) }

func (g *Gap) length() int64 { return g.Last + 1 - g.First }

// bestEffort keeps the limits of the best-effort service, and what each direction has given up.
type bestEffort struct {
	transmissions int // zero if the sender gives nothing up
	unconfirmed   []Gap

	maxOutOfOrder int64
	wait          time.Duration
	alarm         alarm           // runs while the reader waits at a hole
	gaps          fifo.Queue[Gap] // that the reader has yet to reach
	gapOctets     int64
}

func newBestEffort(set *timer.Set) bestEffort { return bestEffort{alarm: newAlarm(set, nil)} }

// enable is for a connection whose two ends have agreed on the service.
func (b *bestEffort) enable(settings *BestEffort, receiveBuffer int64) {
	b.transmissions = settings.Transmissions
	b.maxOutOfOrder = max(receiveBuffer*int64(settings.Threshold)/100, 1)
	b.wait = settings.Wait
}

func (b *bestEffort) limitsTransmissions() bool { return b.transmissions > 0 }

// sendsOnce says that no data is ever sent again (3.3.2.2.7).
func (b *bestEffort) sendsOnce() bool { return b.transmissions == 1 }

// isExhausted says that a piece which has not arrived may not be sent again.
func (b *bestEffort) isExhausted(p *piece) bool {
	return b.limitsTransmissions() && p.sends >= b.transmissions && p.state != sacked
}

// addUnconfirmed records a piece that the sender has given up.
func (b *bestEffort) addUnconfirmed(p *piece) {
	if n := len(b.unconfirmed); n > 0 {
		last := &b.unconfirmed[n-1]
		if last.Last+1 == p.start || n == maxGaps {
			last.Last = p.end - 1
			return
		}
	}
	b.unconfirmed = append(b.unconfirmed, Gap{First: p.start, Last: p.end - 1})
}

func (b *bestEffort) takeUnconfirmed() []Gap {
	all := b.unconfirmed
	b.unconfirmed = nil
	return all
}

func (b *bestEffort) isWaiting() bool { return b.alarm.running() }

// startWait limits how long the reader waits at a hole (3.3.2.4.7).
func (b *bestEffort) startWait(now, rto time.Duration, fire func()) {
	b.alarm.startWith(now+cmp.Or(b.wait, holeWaitRTOs*rto), fire)
}

func (b *bestEffort) stopWait() { b.alarm.stop() }

// mayAddGap is false while the reader has too many gaps yet to hear of.
func (b *bestEffort) mayAddGap() bool { return b.gaps.Len() < maxGaps }

// addGap records octets that the receiver has given up.
func (b *bestEffort) addGap(g Gap) {
	b.gaps.Push(g)
	b.gapOctets += g.length()
}

// nextGapAt returns where the reader will meet a gap, which is far away if there is none.
func (b *bestEffort) nextGapAt() int64 {
	if b.gaps.Len() == 0 {
		return math.MaxInt64
	}
	return b.gaps.At(0).First
}

// takeGap returns the gap that the reader has reached.
func (b *bestEffort) takeGap() *Gap {
	g, _ := b.gaps.Pop()
	b.gapOctets -= g.length()
	return &g
}
