package engine

// sendWindow is the window that the peer offers.
type sendWindow struct {
	scale  uint8
	edge   int64 // SND.UNA + SND.WND
	widest int64 // MAX.SND.WND (RFC 5961 5.2)
	setBy  int64 // SND.WL1: the start of the segment that last set edge
}

// onSYN takes the first window, which is never scaled.
func (w *sendWindow) onSYN(s *segment) {
	w.scale = s.scale
	w.edge = int64(s.Window)
	w.widest = int64(s.Window)
}

func (w *sendWindow) disableScaling() { w.scale = 0 }

// step is the most that the scale's rounding can take from the window (RFC 7323 2.4).
func (w *sendWindow) step() int64 { return 1 << w.scale }

// isOutdated knows the window of old data. A bare ACK's always counts, since its number goes back
// when this end's window has shrunk.
func (w *sendWindow) isOutdated(s *segment, start int64) bool {
	return !s.noSeq && s.length() > 0 && start < w.setBy
}

// update takes the window of a segment that starts at that offset, and says if it has shrunk by
// more than rounding.
func (w *sendWindow) update(s *segment, start, una int64) (shrunk bool) {
	size, oldEdge := int64(s.Window)<<w.scale, w.edge
	w.edge = una + size
	w.widest = max(w.widest, size)
	w.setBy = start
	return w.edge+w.step() <= oldEdge
}

// slide keeps the window's size when SND.UNA moves on without an ACK.
func (w *sendWindow) slide(octets int64) { w.edge += octets }

// fit returns where a segment from start to end must end instead, or start if it may not go. It
// avoids the silly window syndrome (RFC 9293 3.8.6.2.1).
func (w *sendWindow) fit(start, end int64, overrideSWS bool) int64 {
	usable := w.edge - start
	switch {
	case end <= w.edge:
		return end
	case usable > 0 && (overrideSWS || usable >= w.widest/2):
		return w.edge
	}
	return start
}

// bareOffset places a segment with no data, within a window that has shrunk by more than rounding.
func (w *sendWindow) bareOffset(una, nxt int64) int64 {
	if nxt > w.edge+w.step() {
		return max(w.edge, una)
	}
	return nxt
}
