package engine

// remainder is the rest of a piece that is too long for the path, and so goes in several packets.
// They count as one transmission.
type remainder struct {
	piece int64 // its number
	from  int64 // zero if nothing remains
}

func (r *remainder) leave(p *piece, from int64) {
	r.piece = p.number
	r.from = from
}

// due returns the piece, or nil if none of it remains to be sent.
func (r *remainder) due(f *flight) *piece {
	p := f.piece(r.piece)
	if r.from == 0 || p == nil || r.from >= p.end {
		return nil
	}
	return p
}
