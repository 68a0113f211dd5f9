package engine

const maxPrecedence = 15

// trafficClass maps SCPS-TP's sixteen levels onto the eight of IP, two to one (3.2.2.2.2).
func (c *Conn) trafficClass() uint8 { return c.options.Precedence >> 1 << 5 }

// raisePrecedence takes a higher level from the peer's SYN, or resets the connection if that
// is not allowed (3.2.2.2.3).
func (c *Conn) raisePrecedence() bool {
	asked, limit := c.offer.class>>5<<1, c.engine.config.MaxPrecedence
	switch {
	case limit == 0 || asked <= c.options.Precedence:
	case asked > limit:
		c.abort(ErrPrecedence)
		return false
	default:
		c.options.Precedence = asked
	}
	return true
}
