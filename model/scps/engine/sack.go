package engine

import (
	"encoding/binary"
	"slices"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
	"github.com/perigee-hdl/perigee/model/scps"
)

// transmission names one sending of a piece.
type transmission struct{ number, order int64 }

type selectiveAck struct {
	sawSACK       bool
	transmissions fifo.Queue[transmission] // oldest first
	arrivedOrder  int64                    // of the latest known to have arrived

	reported []int64 // an offset in each run that was last reported, newest first
}

// usesSACK says whether the peer tells of all that arrives. One that also has SNACK may not.
func (c *Conn) usesSACK(s *segment) bool {
	return c.has(SACK) && (c.sawSACK || s.sack != nil || !c.has(SNACK))
}

func (c *Conn) noteOrder(p *piece) {
	if !c.has(SACK) {
		return
	}
	// Entries go stale as pieces are sent again, even if no ACK comes to clear them.
	if c.transmissions.Len() > 2*c.pieces.Len() {
		c.transmissions.Remove(func(t transmission) bool { return c.stillFlying(t) == nil })
	}
	c.transmissions.Push(transmission{p.number, p.order})
}

func (c *Conn) stillFlying(t transmission) *piece {
	if p := c.piece(t.number); p != nil && p.order == t.order && p.state == flying {
		return p
	}
	return nil
}

// noteArrival ignores an answer that is too quick to be for the last transmission.
func (c *Conn) noteArrival(p *piece) {
	if p.sends == 1 || c.now()-p.sentAt >= c.minRTT {
		c.arrivedOrder = max(c.arrivedOrder, p.order)
	}
}

func (c *Conn) noteAcked(ack int64) {
	for p := c.head(); c.has(SACK) && p != nil && p.end <= ack; p = c.after(p) {
		if p.state != sacked {
			c.noteArrival(p)
		}
	}
}

// takeSACK judges loss by the order of sending (RFC 8985), so it also finds a lost retransmission.
func (c *Conn) takeSACK(s *segment) {
	if !c.usesSACK(s) {
		return
	}
	for b := s.sack; len(b) > 0; b = b[8:] {
		c.sawSACK = true
		c.markSACKed(offsetOf(binary.BigEndian.Uint32(b), c.sndBase, c.acked), offsetOf(binary.BigEndian.Uint32(b[4:]), c.sndBase, c.acked))
	}
	for ; c.transmissions.Len() > 0; c.transmissions.Pop() {
		if p := c.stillFlying(*c.transmissions.At(0)); p != nil {
			overtaken := c.arrivedOrder - p.order
			if overtaken <= 0 || overtaken < duplicateThreshold && c.now()-p.sentAt < c.srtt+c.srtt/4 {
				break
			}
			c.lose(p)
		}
	}
}

func (c *Conn) markSACKed(start, end int64) {
	first := c.pieceAbove(start)
	if first != nil && first.start < start {
		first = c.after(first)
	}
	for p := first; p != nil && p.end <= end; p = c.piece(first.skip) {
		if p.state != sacked {
			c.noteArrival(p)
			c.arrive(p, sacked)
			p.skip = p.number + 1
		}
		first.skip = p.skip
	}
}

// forgetSACKs is for a peer that has dropped data after reporting it (RFC 2018 8).
func (c *Conn) forgetSACKs() {
	for p := c.head(); p != nil; p = c.after(p) {
		if p.state == sacked {
			c.set(p, departed)
		}
	}
}

func (c *Conn) sendsSACK() bool { return c.has(SACK) && !c.has(SNACK) }

// noteOutOfOrder puts the run that has just grown first in the next report (RFC 2018 4).
func (c *Conn) noteOutOfOrder(at int64) {
	const most = 4
	if !c.sendsSACK() || at < c.rcvNxt {
		return
	}
	start, end := c.runAt(at)
	c.reported = slices.DeleteFunc(c.reported, func(old int64) bool { return old < c.rcvNxt || old >= start && old < end })
	c.reported = slices.Insert(c.reported[:min(len(c.reported), most-1)], 0, at)
}

func (c *Conn) appendSACK(options []byte) []byte {
	c.reported = slices.DeleteFunc(c.reported, func(old int64) bool { return old < c.rcvNxt })
	blocks := min(len(c.reported), (scps.MaxOptions-len(options)-4)/8)
	if blocks <= 0 {
		return options
	}
	options = append(options, scps.KindNOP, scps.KindNOP, kindSACK, uint8(2+8*blocks))
	for _, at := range c.reported[:blocks] {
		start, end := c.runAt(at)
		options = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(options, c.rcvBase+uint32(start)), c.rcvBase+uint32(end))
	}
	return options
}
