package engine

// multiple is multiple forward transmission (3.7). The copies of a segment count as one
// transmission.
type multiple struct {
	copiesLeft int
	copying    int64 // a piece's number
}

func (c *Conn) startCopies(p *piece) { c.copying, c.copiesLeft = p.number, c.options.Copies-1 }

func (c *Conn) hasCopy() bool { return c.copiesLeft > 0 && c.piece(c.copying) != nil }

func (c *Conn) nextCopy() *piece {
	c.copiesLeft--
	return c.piece(c.copying)
}

// firstCopy counts a copy of the SYN, and says whether it begins a transmission.
func (c *Conn) firstCopy() bool {
	if c.copiesLeft > 0 {
		c.copiesLeft--
		return false
	}
	c.copiesLeft = c.options.Copies - 1
	return true
}
