package engine

// copies is multiple forward transmission (3.7). The copies of a segment count as one
// transmission.
type copies struct {
	left  int
	piece int64 // the number of the piece being copied
}

// start follows the first of a piece's n copies.
func (m *copies) start(p *piece, n int) {
	m.piece = p.number
	m.left = n - 1
}

// isDue is false once the piece has been acknowledged.
func (m *copies) isDue(f *flight) bool { return m.left > 0 && f.piece(m.piece) != nil }

// take counts the copy that is due, and returns its piece.
func (m *copies) take(f *flight) *piece {
	m.left--
	return f.piece(m.piece)
}

// takeSYN counts one of a SYN's n copies, and says whether it begins a transmission.
func (m *copies) takeSYN(n int) (first bool) {
	if m.left > 0 {
		m.left--
		return false
	}
	m.left = n - 1
	return true
}

func (m *copies) cancel() { m.left = 0 }
