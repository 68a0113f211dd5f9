package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
)

// transmission names one sending of a piece.
type transmission struct{ number, order int64 }

// stillFlying returns the piece, or nil if it has left the network or been sent again since.
func (t transmission) stillFlying(f *flight) *piece {
	if p := f.piece(t.number); p != nil && p.order == t.order && p.state == flying {
		return p
	}
	return nil
}

// sendOrder judges loss by the order of sending, as RACK does (RFC 8985), so it also finds a lost
// retransmission. It needs a peer that tells of all that arrives.
type sendOrder struct {
	transmissions fifo.Queue[transmission] // oldest first
	latestArrived int64                    // the order of the latest that is known to have arrived
}

func (o *sendOrder) onSent(f *flight, p *piece) {
	// Entries go stale as pieces are sent again, even if no ACK comes to clear them.
	if o.transmissions.Len() > 2*f.len() {
		o.transmissions.Remove(func(t transmission) bool { return t.stillFlying(f) == nil })
	}
	o.transmissions.Push(transmission{p.number, p.order})
}

// onArrival ignores an answer that is too quick to be for the last transmission.
func (o *sendOrder) onArrival(p *piece, now, minRTT time.Duration) {
	if p.sends == 1 || now-p.sentAt >= minRTT {
		o.latestArrived = max(o.latestArrived, p.order)
	}
}

// onAck must come before the pieces that it covers leave the flight.
func (o *sendOrder) onAck(f *flight, ack int64, now, minRTT time.Duration) {
	for p := f.head(); p != nil && p.end <= ack; p = f.after(p) {
		if p.state != sacked {
			o.onArrival(p, now, minRTT)
		}
	}
}

// takeLost returns the next piece that later ones have overtaken by too much, or nil.
func (o *sendOrder) takeLost(f *flight, now, srtt time.Duration) *piece {
	for o.transmissions.Len() > 0 {
		p := o.transmissions.At(0).stillFlying(f)
		if p != nil && o.mayYetArrive(p, now, srtt) {
			return nil
		}
		o.transmissions.Pop()
		if p != nil {
			return p
		}
	}
	return nil
}

func (o *sendOrder) mayYetArrive(p *piece, now, srtt time.Duration) bool {
	overtakenBy := o.latestArrived - p.order
	reorderingWindow := srtt / 4
	return overtakenBy <= 0 || overtakenBy < duplicateThreshold && now-p.sentAt < srtt+reorderingWindow
}

func (o *sendOrder) discard() { *o = sendOrder{} }
