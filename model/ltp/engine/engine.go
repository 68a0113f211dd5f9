// Package engine is an LTP engine (RFC 5326) for one link. It is deterministic and does no
// I/O: it takes datagrams and a time, and gives datagrams, notices and a deadline. Times
// count from any origin at or before the first call. An Engine is not safe for concurrent
// use. docs/ltp.md is the manual.
package engine

import (
	"errors"
	"io"
	"time"
)

// Errors.
var (
	ErrBusy   = errors.New("too many LTP sessions are open, or too many notices wait")
	ErrDevice = errors.New("the device failed")
)

// Block is a transmission request (4.1).
type Block struct {
	Client      uint64
	Data        io.ReaderAt // must not change until the session's last notice
	Length, Red uint64      // of the block, and of the prefix that is red
}

// Stats counts what an engine has done, and what it holds now.
type Stats struct {
	Sent, Received uint64 // datagrams
	Malformed      uint64 // datagrams that ltp-parse refused
	Dropped        uint64 // segments that were replayed, made no sense or found no room
	FirstOctets    uint64 // of data, sent for the first time
	ResentOctets   uint64 // of data, sent again
	ClaimedOctets  uint64 // of red data sent, that the peer has claimed
	WrittenOctets  uint64 // of data received, duplicates included

	Sessions, Contexts, Timers int
}

// Cue is a link state cue (5).
type Cue uint8

// The cues. An engine starts with both directions up.
const (
	StartTransmission Cue = iota // 6.1
	StopTransmission             // 6.4
	PeerStopped                  // 6.5
	PeerStarted                  // 6.6
)

// Engine is an LTP engine.
type Engine struct{ notices queue[Notice] }
type session struct {
	id     ID
	client uint64
}

// New returns an engine with no sessions.
func New(c Config) (*Engine, error) { _, err := c.withDefaults(); return &Engine{}, cmpOr(err) }

func cmpOr(err error) error { return errors.Join(err, errors.ErrUnsupported) }

// Send starts a session.
func (e *Engine) Send(b Block) (ID, error) { return ID{}, errors.ErrUnsupported }

// Cancel cancels a session in either direction (4.2), and reports whether it was open.
func (e *Engine) Cancel(id ID) bool { return false }

// Report sends an asynchronous report (6.11), and reports whether there was one to send.
func (e *Engine) Report(id ID) bool { return false }

// Receive takes a datagram, which it does not keep. Bad ones are only counted; the error is ErrDevice or ErrBusy.
func (e *Engine) Receive(now time.Duration, datagram []byte) error { return errors.ErrUnsupported }

// Transmit runs the timers that are due, and appends the next datagram to dst, or nothing. Call it when the link can take one.
func (e *Engine) Transmit(now time.Duration, dst []byte) ([]byte, error) {
	return dst, errors.ErrUnsupported
}

// Advance runs the timers that are due.
func (e *Engine) Advance(now time.Duration) {}

// Deadline returns when the next timer is due.
func (e *Engine) Deadline() (at time.Duration, ok bool) { return 0, false }

// Cue takes a link state cue.
func (e *Engine) Cue(now time.Duration, c Cue) {}

// SetLightTime changes the light time of timers that start from now on.
func (e *Engine) SetLightTime(d time.Duration) error { return errors.ErrUnsupported }

// Stats returns the counts.
func (e *Engine) Stats() Stats { return Stats{} }
