package engine

// duplicateThreshold is how many later segments must arrive before one is taken as lost.
const duplicateThreshold = 3

// onDuplicateAck has no word of which segment arrived, only that one did. With a peer that has
// neither SNACK nor SACK, it starts fast recovery (RFC 6582).
func (c *Conn) onDuplicateAck() {
	if p := c.piece(max(c.departedTo, c.first+1)); p != nil {
		c.departThrough(p)
	}
	c.duplicates++
	if !c.has(SNACK) && c.duplicates == duplicateThreshold*c.options.Copies && c.una >= c.recoverTo {
		c.lose(c.head())
		c.prevCwnd += duplicateThreshold * c.unit // 3.4.2.8.2 a 4
	}
}

// onPartialAck finds the next hole, which a peer with SNACK would have reported.
func (c *Conn) onPartialAck() {
	if p := c.head(); p != nil && !c.has(SNACK) && c.una < c.recoverTo && p.sends == 1 {
		c.lose(p)
		c.forced = max(c.forced, 1)
	}
}

// departThrough takes first transmissions out of the pipe, up to a piece that has arrived.
func (c *Conn) departThrough(last *piece) {
	for c.departedTo = max(c.departedTo, c.first); c.departedTo <= last.number; c.departedTo++ {
		if p := c.piece(c.departedTo); p.state == flying && p.sends == 1 {
			c.arrive(p, departed)
		}
	}
}
