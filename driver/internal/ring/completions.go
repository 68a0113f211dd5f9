package ring

import (
	"fmt"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/card"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Fields of a completion's first word.
const (
	lastBit      = 1 << 24
	reservedBits = 0x7f << 25
)

// completions reads responses out of the completion ring. The card can write there
// at any time, so each word is read once, into memory that the card cannot reach.
type completions struct {
	ring       circle
	head, tail uint32 // what lies between is announced and unread
	number     uint32 // of the response being read

	header   uint64 // of the record being read
	left     int    // its octets that are still to come
	length   int
	response [ip.MaxPacket]byte
}

func (c *completions) reset() { *c = completions{ring: c.ring} }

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
		if c.left == 0 {
			c.header = c.ring.word(c.head)
			if err := c.checkHeader(); err != nil {
				return 0, nil, false, err
			}
			c.head += wordSize
			c.left = int(uint16(c.header))
		}
		n := min(c.left, int(c.tail-c.head))
		if c.length+n <= len(c.response) {
			c.ring.get(c.response[c.length:c.length+n], c.head)
		}
		c.head += padded(n)
		c.length += n
		if c.left -= n; c.left == 0 && c.header&lastBit != 0 {
			if s = status.Status(c.header >> 16); !s.IsError() {
				data = c.response[:c.length:c.length]
			}
			c.length = 0
			c.number++
			return s, data, true, nil
		}
	}
	return 0, nil, false, nil
}

func (c *completions) checkHeader() error {
	n, number := int(uint16(c.header)), uint32(c.header>>32)
	switch {
	case number != c.number:
		return faulty("it answered request %d when %d was due", number, c.number)
	case n > card.MaxFragment, c.header&reservedBits != 0, c.header&lastBit == 0 && uint32(c.header) != card.MaxFragment:
		return faulty("a completion starts with %#016x", c.header)
	case c.length+n > transport.MaxDiscarded, c.length+n > len(c.response) && c.header&lastBit != 0 && !status.Status(c.header>>16).IsError():
		return faulty("a response is longer than %d octets", len(c.response))
	}
	return nil
}
