package ring

import (
	"encoding/binary"
	"fmt"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// header is a completion's first word.
type header uint64

const (
	lastBit      = 1 << 24
	reservedBits = 0x7f << 25
)

func (h header) length() int           { return int(uint16(h)) }
func (h header) status() status.Status { return status.Status(h >> 16) }
func (h header) last() bool            { return h&lastBit != 0 }
func (h header) stamp() uint32         { return uint32(h >> 32) }

func (h header) wellFormed() bool {
	if h.last() {
		return h.length() <= card.MaxFragment && h&reservedBits == 0
	}
	return uint32(h) == card.MaxFragment
}

// completions reads responses out of the completion ring. The card can write there
// at any time, so each word is read once, into memory that the card cannot reach.
type completions struct {
	ring       circle
	head, tail uint32 // what lies between is announced and unread

	checked bool // the card runs with ControlCheck
	token   uint32
	stamp   uint32 // that the next record must have; unless checked, its request's number

	// The record being read, with any check word behind it.
	header     header
	read, size int
	record     [wordSize + card.MaxFragment + wordSize]byte

	// The response being read.
	check    check
	length   int
	response [ip.MaxPacket]byte
}

func (c *completions) reset(token uint32, checked bool) {
	*c = completions{ring: c.ring, checked: checked, token: token, check: newCheck(token)}
	if checked {
		c.stamp = token
	}
}

func faulty(format string, args ...any) error {
	return fmt.Errorf("%w: %s", transport.ErrFault, fmt.Sprintf(format, args...))
}

// announce takes the card's tail, once all before the old one has been read.
func (c *completions) announce(tail uint32) error {
	if tail%wordSize != 0 || tail-c.head > uint32(len(c.ring)) {
		return faulty("its completion tail went from %#x to %#x", c.head, tail)
	}
	c.tail = tail
	return nil
}

// next reads up to the end of a response, and reports whether it got there. The
// data is valid until the next call. It takes even a part of a record, since the
// interrupt line stays high while anything announced is unread.
func (c *completions) next() (s status.Status, data []byte, whole bool, err error) {
	for c.head != c.tail {
		if c.read == c.size {
			if err := c.beginRecord(); err != nil {
				return 0, nil, false, err
			}
		}
		n := min(c.size-c.read, int(c.tail-c.head))
		c.ring.get(c.record[c.read:c.read+n], c.head)
		c.head += uint32(n)
		c.read += n
		if c.read < c.size {
			break
		}
		if err := c.endRecord(); err != nil {
			return 0, nil, false, err
		}
		if c.header.last() {
			return c.header.status(), c.endResponse(), true, nil
		}
	}
	return 0, nil, false, nil
}

// beginRecord reads a header. A stale one has to be found here, by its stamp: its
// length could have the host wait for a check word that never comes.
func (c *completions) beginRecord() error {
	h := header(c.ring.word(c.head))
	length := c.length + h.length()
	delivered := h.last() && !h.status().IsError()
	switch {
	case h.stamp() != c.stamp && c.checked:
		return faulty("a write to host memory was lost or damaged: the completion at %#x has stamp %#x, not %#x", c.head, h.stamp(), c.stamp)
	case h.stamp() != c.stamp:
		return faulty("it answered request %d when %d was due", h.stamp(), c.stamp)
	case !h.wellFormed():
		return faulty("a completion starts with %#016x", uint64(h))
	case length > transport.MaxDiscarded, length > len(c.response) && delivered:
		return faulty("a response is longer than %d octets", len(c.response))
	}
	if c.checked || h.last() {
		c.stamp++
	}
	binary.LittleEndian.PutUint64(c.record[:], uint64(h))
	c.head += wordSize
	c.header, c.read = h, wordSize
	c.size = wordSize + int(padded(h.length()))
	if c.checked && h.last() {
		c.size += wordSize
	}
	return nil
}

// endRecord adds a whole record to its response.
func (c *completions) endRecord() error {
	length := c.header.length()
	if c.length+length <= len(c.response) {
		copy(c.response[c.length:], c.record[wordSize:][:length])
	}
	c.length += length
	if !c.checked {
		return nil
	}
	end := wordSize + padded(length)
	c.check.add(c.record[:end])
	if c.header.last() && binary.LittleEndian.Uint64(c.record[end:]) != c.check.word() {
		return faulty("a write to host memory was lost or damaged: the response that ends at %#x fails its check", c.head)
	}
	return nil
}

// endResponse returns the data of a whole response, which an error has none of.
func (c *completions) endResponse() []byte {
	length := c.length
	c.length, c.check = 0, newCheck(c.token)
	if c.header.status().IsError() {
		return nil
	}
	return c.response[:length:length]
}
