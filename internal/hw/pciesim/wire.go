package pciesim

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"time"
)

// The messages, as in hdl/sim/pcie/wire.h. A batch is a count and that many commands.
// The simulator runs them all, asking for translations as it goes, and then reports.
const (
	opRead = iota
	opWrite
	opRun
	opFlush
	opReset
	opFreeze
	opFailRead
	opLoseBurst
	opLoseRange
	opReportLosses
	opSaveCounts
)

const (
	replyDone = iota
	replyTranslateRead
	replyTranslateWrite
)

const (
	countLen   = 8
	commandLen = 16
	replyLen   = 48
	maxBatch   = 64
	unmapped   = math.MaxUint64

	// A simulator that is silent for this long has been stopped, or is in a loop.
	silence = time.Minute
)

type command struct {
	op, at uint32
	value  uint64
}

var le = binary.LittleEndian

func (c *Card) queue(m command) {
	c.batch = le.AppendUint64(le.AppendUint32(le.AppendUint32(c.batch, m.op), m.at), m.value)
}

func (c *Card) post(m command) error {
	if c.err != nil || len(c.batch) >= countLen+(maxBatch-1)*commandLen {
		return c.do(m)
	}
	c.queue(m)
	return nil
}

func (c *Card) do(m command) error {
	_, err := c.call(m)
	return err
}

// call sends the posted commands and one more, and returns the result of that.
func (c *Card) call(m command) (uint32, error) {
	if c.err != nil {
		return 0, c.err
	}
	c.queue(m)
	le.PutUint64(c.batch, uint64(len(c.batch)/commandLen))
	value, err := c.converse(c.batch)
	c.batch = c.batch[:countLen]
	if err != nil {
		c.err = c.explain(err)
	}
	return value, c.err
}

func (c *Card) converse(message []byte) (uint32, error) {
	for r := c.reply[:]; ; {
		if _, err := c.commands.Write(message); err != nil {
			return 0, err
		}
		if err := c.replies.SetReadDeadline(time.Now().Add(silence)); err != nil {
			return 0, err
		}
		if _, err := io.ReadFull(c.replies, r); err != nil {
			return 0, err
		}
		kind, value := le.Uint64(r), le.Uint64(r[8:])
		switch kind {
		case replyDone:
			c.state = State{
				Clocks: le.Uint64(r[16:]), Strays: le.Uint64(r[24:]), Stray: le.Uint64(r[32:]),
				Bursts: int(le.Uint32(r[40:])), IRQ: r[44] != 0, Idle: r[45] != 0,
			}
			return uint32(value), nil
		case replyTranslateRead, replyTranslateWrite:
			offset, ok := c.translate(value, kind == replyTranslateWrite)
			if !ok {
				offset = unmapped
			}
			message = le.AppendUint64(r[:0], offset)
		default:
			return 0, fmt.Errorf("a reply of unknown kind %d", kind)
		}
	}
}
