package engine

import "time"

// handshake is the exchange of SYNs (RFC 9293 3.5).
type handshake struct {
	passive bool
	peer    offer

	synDue        bool // this end's SYN waits for its turn at the link
	transmissions int  // of that SYN
	sentAt        time.Duration
}

func newHandshake(passive bool) handshake { return handshake{passive: passive} }

func (h *handshake) onPeerSYN(o offer) { h.peer = o }

func (h *handshake) queueSYN() { h.synDue = true }

// onSYNSent takes one copy of the SYN. Only the first begins a transmission.
func (h *handshake) onSYNSent(now time.Duration, firstCopy, lastCopy bool) {
	if firstCopy {
		h.transmissions++
		h.sentAt = now
	}
	h.synDue = !lastCopy
}

func (h *handshake) finish() { h.synDue = false }
