package engine

import "math"

const maxScale = 14 // RFC 7323 2.3

// receiveWindow is the window that this end offers. Its methods take nxt, the next offset
// expected, and room, the octets beyond it that there is memory for.
type receiveWindow struct {
	scale      uint8
	halfBuffer int64

	edge     int64 // as last advertised
	promised int64 // the highest that edge has been
}

func newReceiveWindow(buffer int) receiveWindow {
	w := receiveWindow{halfBuffer: int64(buffer) / 2}
	for buffer>>w.scale > math.MaxUint16 {
		w.scale++
	}
	return w
}

func (w *receiveWindow) disableScaling() { w.scale = 0 }

// step is the least window that the scale can show.
func (w *receiveWindow) step() int64 { return 1 << w.scale }

// largest is the greatest window that the scale can show.
func (w *receiveWindow) largest() int64 { return math.MaxUint16 << w.scale }

func (w *receiveWindow) looksShut(nxt int64) bool { return w.edge-nxt < w.step() }

// gain is how far the edge could move, or zero if that is not worth telling (RFC 9293 3.8.6.2.2).
func (w *receiveWindow) gain(nxt, room, unit int64) int64 {
	limit, seenByPeer := nxt+room, w.edge
	if w.looksShut(nxt) {
		seenByPeer = nxt
	}
	worthTelling := max(min(unit, w.halfBuffer), w.step())
	if limit-seenByPeer < worthTelling {
		return 0
	}
	return limit - w.edge
}

// advertise returns the window field of a segment.
func (w *receiveWindow) advertise(nxt, room, unit int64) uint16 {
	w.edge = max(w.edge+w.gain(nxt, room, unit), nxt)
	w.promise(w.edge)
	return uint16(min((w.edge-nxt)>>w.scale, math.MaxUint16))
}

// advertiseOnSYN returns the window field of a SYN, which is never scaled.
func (w *receiveWindow) advertiseOnSYN(room int64) uint16 {
	w.edge = min(room, math.MaxUint16)
	w.promise(w.edge)
	return uint16(w.edge)
}

// promise makes data acceptable up to an offset.
func (w *receiveWindow) promise(edge int64) { w.promised = max(w.promised, edge) }

// needsUpdate spends an ACK on the window only if the peer may soon be held up.
func (w *receiveWindow) needsUpdate(nxt, highest, room, unit int64) bool {
	gain, unused := w.gain(nxt, room, unit), w.edge-highest
	return gain > 0 && (gain >= unused || w.looksShut(nxt))
}

// retract shrinks the window when the memory that it counted on has gone to other connections, or
// the reader has fallen behind.
func (w *receiveWindow) retract(edge, nxt int64) { w.edge = max(min(w.edge, edge), nxt) }
