package engine

import "github.com/perigee-hdl/perigee/model/scps"

// The ECN field of the IP header.
const (
	ecnCapable = 0x02
	ecnMarked  = 0x03
)

// explicitCongestion is ECN (RFC 3168).
type explicitCongestion struct {
	marked  bool // a mark has arrived that the peer has not yet answered
	reduced bool // the next new data says that the window has been cut
}

// offersECN reads the peer's SYN. If both ends open at once, neither uses ECN.
func (c *Conn) offersECN(s *segment) bool {
	flags := s.Flags & (scps.ECE | scps.CWR)
	if c.passive {
		return flags == scps.ECE|scps.CWR
	}
	return flags == scps.ECE && s.is(scps.ACK)
}

func (c *Conn) offerECN() (flags uint8) {
	switch {
	case c.phase == SynSent && c.route.Offer&ECN != 0:
		return scps.ECE | scps.CWR
	case c.has(ECN):
		return scps.ECE
	}
	return 0
}

// markCapable is for new data only. Rate control has no window to cut, so it invites no marks.
func (c *Conn) markCapable(h *scps.TCP, hasData bool) (class uint8) {
	if !c.has(ECN) || !hasData || c.route.Congestion == RateControl {
		return 0
	}
	if c.reduced {
		h.Flags |= scps.CWR
		c.reduced = false
	}
	return ecnCapable
}

func (c *Conn) noteMark(s *segment) {
	if s.is(scps.CWR) {
		c.marked = false
	}
	if s.class&ecnMarked == ecnMarked && c.has(ECN) && !c.marked {
		c.marked = true
		c.owe()
	}
}

func (c *Conn) echoMark() (flags uint8) {
	if c.marked {
		return scps.ECE
	}
	return 0
}

// onEcho cuts the window whatever the default source of loss, and for good (3.4.2.5).
func (c *Conn) onEcho() {
	c.delivered = 0 // nor does this ACK make it grow (RFC 3168 6.1.2)
	if c.commitAt = c.now(); c.acked > c.cutTo || c.cutTo == 0 {
		c.cut()
	}
}
