package engine

// duplicateThreshold is how many later segments must arrive before one is taken as lost.
const duplicateThreshold = 3

// recovery is the sender's state from a loss until all that was sent before it is acknowledged
// (RFC 6582).
type recovery struct {
	recoverTo     int64 // SND.NXT when the last loss was found
	losses        int   // that ACKs have shown since then, less those that have proved false
	duplicateAcks int   // in a row
	forced        int   // transmissions that may pass the congestion window
	stalled       bool  // after a timeout only the forced ones go, until the peer is heard again
}

// covers says whether an offset had been sent when the last loss was found.
func (r *recovery) covers(offset int64) bool { return offset < r.recoverTo }

// enter follows a loss that ACKs have shown.
func (r *recovery) enter(nxt int64) {
	r.recoverTo = nxt
	r.losses = 0
	r.forceOne()
}

func (r *recovery) onLoss() { r.losses++ }

// onFalseLoss ends the recovery, and says so, if no true loss is left in it.
func (r *recovery) onFalseLoss() (ended bool) {
	r.losses--
	if r.losses != 0 {
		return false
	}
	r.recoverTo = 0
	return true
}

// restart follows a silence. It forces that many transmissions, and no more.
func (r *recovery) restart(nxt int64, forced int) {
	r.recoverTo = nxt
	r.losses = 0
	r.forced = forced
}

func (r *recovery) forceOne() { r.forced = max(r.forced, 1) }

func (r *recovery) stall() { r.stalled = true }

func (r *recovery) resume() { r.stalled = false }

// allowsSending takes the congestion window's verdict.
func (r *recovery) allowsSending(windowAllows bool) bool {
	return r.forced > 0 || windowAllows && !r.stalled
}

func (r *recovery) onSent() { r.forced = max(r.forced-1, 0) }

func (r *recovery) onAck(advanced bool) {
	r.resume()
	if advanced {
		r.duplicateAcks = 0
	}
}

// onDuplicateAck says whether a fast retransmission is due (RFC 6582 3.2). Each copy of a segment
// brings an ACK of its own.
func (r *recovery) onDuplicateAck(una int64, copies int) (retransmit bool) {
	r.duplicateAcks++
	return r.duplicateAcks == duplicateThreshold*copies && !r.covers(una)
}
