package engine

import (
	"cmp"
	"time"
)

// Algorithm is a kind of congestion control (3.4.2).
type Algorithm uint8

// The algorithms. A route's Rate limits them all.
const (
	VanJacobson Algorithm = iota
	Vegas
	RateControl // no congestion control: only for a link that is this route's alone (6.2.2.12)
	Adaptive    // measures the route's rate and round trip, for all of its connections (I-PEP 5.1.4)
)

// String returns the algorithm's name.
func (a Algorithm) String() string {
	switch a {
	case VanJacobson:
		return "van-jacobson"
	case Vegas:
		return "vegas"
	case RateControl:
		return "rate"
	case Adaptive:
		return "adaptive"
	}
	return "unknown"
}

// congestion is the congestion window. An algorithm is a type of its own, which onRTTSample, onAck
// and cut consult. The methods take unit, the data in a full segment.
type congestion struct {
	algorithm   Algorithm
	vanJacobson vanJacobson
	vegas       vegas
	sendBuffer  int64

	cwnd, ssthresh int64
	cutTo          int64 // the window has been cut once for all data below this
	limitedTo      int64 // the window was full when data up to this was sent

	// A cut can be taken back until commitAt, which is cwnd_commit_time (3.4.2.8).
	commitAt               time.Duration
	prevCwnd, prevSsthresh int64
}

// ackEvent is what congestion control learns from an ACK.
type ackEvent struct {
	delivered       int64 // octets that it has taken out of the pipe
	acked, una, nxt int64 // as in sendSpace
	unit            int64
	minRTT          time.Duration
}

func newCongestion(r *Route) congestion {
	return congestion{algorithm: r.Congestion, sendBuffer: int64(r.SendBuffer)}
}

// initialWindow is that of RFC 6928 2.
func initialWindow(unit int64) int64 { return min(10*unit, max(2*unit, 14600)) }

// start follows the handshake. If that met congestion, the window is one segment (RFC 6928 2).
func (g *congestion) start(unit, threshold int64, congested bool) {
	g.cwnd = initialWindow(unit)
	if congested {
		g.cwnd = unit
	}
	g.ssthresh = cmp.Or(threshold, MaxBuffer)
	g.prevCwnd, g.prevSsthresh = unit, g.ssthresh // 3.4.2.8.1
}

// switchTo follows a change of the route's algorithm. The window stays as it was last left.
func (g *congestion) switchTo(a Algorithm) { g.algorithm = a }

func (g *congestion) hasWindow() bool { return g.algorithm != RateControl }

// allows says whether a full segment may join the octets in the pipe.
func (g *congestion) allows(pipe, unit int64) bool { return !g.hasWindow() || pipe+unit <= g.cwnd }

func (g *congestion) onSent(pipe, nxt, unit int64) {
	if !g.allows(pipe, unit) {
		g.limitedTo = nxt
	}
}

// restartAfterIdle follows RFC 5681 4.1.
func (g *congestion) restartAfterIdle(unit int64) { g.cwnd = min(g.cwnd, initialWindow(unit)) }

func (g *congestion) onRTTSample(rtt time.Duration) { g.vegas.onRTTSample(rtt) }

// onAck grows the window. It counts octets, so that fewer ACKs do not slow it (RFC 3465). A window
// that the sender is not using does not grow (RFC 7661).
func (g *congestion) onAck(a ackEvent) {
	recovering := g.hasCutFor(a.una) && g.cwnd >= g.ssthresh
	unused := a.una-a.delivered >= g.limitedTo
	if recovering || unused {
		a.delivered = 0
	}
	switch g.algorithm {
	case VanJacobson:
		g.cwnd = g.vanJacobson.grow(g.cwnd, g.ssthresh, a)
	case Vegas:
		g.cwnd, g.ssthresh = g.vegas.adjust(g.cwnd, g.ssthresh, a)
	}
	g.cwnd = min(g.cwnd, max(g.sendBuffer, a.unit))
}

// hasCutFor says whether an offset had been sent by the last cut. There is one cut for each window
// of data.
func (g *congestion) hasCutFor(offset int64) bool { return offset < g.cutTo }

// isNewEcho says whether an ACK that echoes an ECN mark covers data sent since the last cut.
func (g *congestion) isNewEcho(acked int64) bool { return acked > g.cutTo || g.cutTo == 0 }

// cut is the response to congestion.
func (g *congestion) cut(una, nxt, unit int64) {
	used := min(g.cwnd, nxt-una)
	kept := used / 2
	if g.algorithm == Vegas {
		kept = used * 3 / 4
	}
	g.ssthresh = max(kept, 2*unit)
	g.cwnd = g.ssthresh
	g.cutTo = nxt
	g.vanJacobson.onCut()
}

// onTimeout leaves the loss window (RFC 5681 3.1).
func (g *congestion) onTimeout(nxt, unit int64) {
	g.cwnd = unit
	g.cutTo = nxt
}

// quench is the response to a report of congestion on the route (3.4.2.8.4).
func (g *congestion) quench(now time.Duration, unit int64) {
	g.commit(now)
	g.cwnd = unit
}

// save lets the cut that follows be taken back until commitAt.
func (g *congestion) save(commitAt time.Duration) {
	g.commitAt = commitAt
	g.prevCwnd, g.prevSsthresh = g.cwnd, g.ssthresh
}

// onFastRetransmit credits the saved window with the segments that have left (3.4.2.8.2 a 4).
func (g *congestion) onFastRetransmit(unit int64) { g.prevCwnd += duplicateThreshold * unit }

// commit makes the last cut final.
func (g *congestion) commit(now time.Duration) { g.commitAt = now }

// forgetCut lets the next loss cut the window, as if there had been no cut for its data.
func (g *congestion) forgetCut() { g.cutTo = 0 }

// undoCut takes back a cut that is not yet final.
func (g *congestion) undoCut(now time.Duration) {
	if g.commitAt > now {
		g.cwnd = max(g.cwnd, g.prevCwnd)
		g.ssthresh = max(g.ssthresh, g.prevSsthresh)
		g.commit(now)
	}
}
