// Package engine is an SCPS-TP endpoint (CCSDS 714.0, whose clauses are cited by number alone):
// TCP with the extensions for space links. It is deterministic and does no I/O: it takes IP
// packets and a time, and gives IP packets and a deadline. Times count from any origin at or
// before the first call; a method that takes none acts at the last time given. Neither an
// Engine nor its connections are safe for concurrent use. docs/scps-tp.md is the manual.
//
// # Inside
//
// A connection is a set of mechanisms. Each is a type in a file of its own, which alone writes its
// fields, and which knows nothing of Conn:
//
//	opening    handshake.go, offer.go, initial.go, extended.go
//	sending    send.go, sendwindow.go, flight.go, copies.go, remainder.go
//	receiving  receive.go, receivewindow.go, readerpace.go, delayedack.go, challenge.go
//	loss       snack.go, sack.go, sendorder.go, duplicates.go, recovery.go, besteffort.go
//	rate       congestion.go, vanjacobson.go, vegas.go, ecn.go, corruption.go
//	time       rto.go, timestamps.go, returnpath.go, retry.go, persist.go, keepalive.go, linkprobe.go
//	headers    compression.go
//	memory     buffer.go, pool.go
//
// Conn's methods carry each event to the mechanisms, and end in update:
//
//	the application  open.go, negotiate.go, stream.go, close.go, signals.go
//	a packet in      claims.go, input.go, input_ack.go, arrivals.go, input_data.go, icmp.go
//	a packet out     schedule.go, output.go, output_data.go
//	a timer          timers.go
//	from several     loss.go (retransmission), abandon.go (the best-effort service),
//	                 packetsize.go (the path's MTU), fallback.go (to plain headers)
//
// The routes are in route.go and routetable.go, and the addresses behind them in network.go and
// address.go. A route learns of its path from all of its connections:
//
//	what arrives     measure.go, delivery.go, reordering.go
//	what it takes    pathmtu.go, headerpath.go
//	its link         estimate.go, reading.go, noise.go, recent.go
//	Adaptive's pace  adaptive.go, contention.go, cubic.go, backstop.go
//
// Only conn.go writes Conn's own fields.
package engine

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
	"github.com/perigee-hdl/perigee/model/internal/timer"
)

// Errors.
var (
	ErrBusy        = errors.New("too many connections are open")
	ErrNoRoute     = errors.New("no route leads to the peer")
	ErrState       = errors.New("the connection's state does not allow that")
	ErrRefused     = errors.New("the peer refused the connection")
	ErrReset       = errors.New("the peer reset the connection")
	ErrTimeout     = errors.New("the peer does not answer")
	ErrStalled     = fmt.Errorf("%w, or answers but takes no data", ErrTimeout)
	ErrUnreachable = errors.New("the network cannot deliver to the peer")
	ErrNoSCPS      = errors.New("the peer does not offer SCPS-TP")
	ErrPrecedence  = errors.New("the peer's precedence is too high")
	ErrAborted     = errors.New("the connection was aborted")
	ErrDevice      = errors.New("the device failed")
)

// Both leave room to add any timeout.
const (
	endOfTime = time.Duration(1 << 61)
	never     = -endOfTime
)

// pair names a connection.
type pair struct{ local, remote netip.AddrPort }

// Engine is an SCPS-TP endpoint.
type Engine struct {
	config Config
	blocks blocks
	stats  Stats
	now    time.Duration
	timers timer.Set

	routes    []*route // those that are listed, and then those that SetRoutes has left out
	listed    []*route
	networks  networkTable
	turn      int // the route that is asked first
	conns     map[pair]*Conn
	ready     fifo.Queue[*Conn]
	timeWaits fifo.Queue[*Conn] // oldest first
	contexts  contexts

	sendPool, receivePool pool

	sequenceClock sequenceClock

	port   uint16 // the last that Dial picked
	ident  uint16 // of the last IPv4 packet
	packet []byte // being built
}

// New returns an engine with no connections.
func New(c Config) (*Engine, error) {
	c, err := c.withDefaults()
	if err != nil {
		return nil, err
	}
	e := &Engine{
		config:   c,
		blocks:   blocks{device: c.Device},
		conns:    map[pair]*Conn{},
		contexts: newContexts(c.Contexts),
	}
	e.port = uint16(rand.NewChaCha8(c.Seed).Uint64())
	shared := (c.Memory - c.Connections*ConnectionMemory) / pageSize
	e.sendPool, e.receivePool = newPools(shared)
	err = e.SetRoutes(c.Routes, c.Networks)
	if err != nil {
		return nil, err
	}
	return e, nil
}

// Receive takes exactly one IP packet, which it does not keep, and then runs the timers that
// are due. A bad packet is only counted. The error wraps ErrDevice.
func (e *Engine) Receive(now time.Duration, packet []byte) error {
	e.setTime(now)
	e.input(packet)
	e.timers.Run(e.now)
	return e.settle()
}

// Transmit runs the timers that are due, and appends the next packet to dst, or nothing if
// none may go yet. After any other call, call it until it gives nothing, for as long as the
// link can take a packet. The error wraps ErrDevice.
func (e *Engine) Transmit(now time.Duration, dst []byte) ([]byte, error) {
	e.Advance(now)
	start := len(dst)
	for len(dst) == start && e.blocks.fault == nil {
		r := e.nextRoute()
		if r == nil {
			break
		}
		dst = e.serve(r, dst)
	}
	e.dropSpentRoutes()
	return dst, e.settle()
}

// Advance sets the time, and runs the timers that are due.
func (e *Engine) Advance(now time.Duration) {
	e.setTime(now)
	e.timers.Run(e.now)
}

func (e *Engine) setTime(now time.Duration) { e.now = max(e.now, min(now, endOfTime)) }

// Deadline returns when a timer is next due, or a route's rate next lets a packet go. Call
// Transmit by then, or Advance if the link is busy.
func (e *Engine) Deadline() (at time.Duration, ok bool) {
	at, ok = e.timers.Next()
	for _, r := range e.routes {
		freeAt := r.heldUntil()
		if freeAt > e.now && (!ok || freeAt < at) {
			at, ok = freeAt, true
		}
	}
	return at, ok
}

// Ready returns the next connection that has news, or nil: it is Requested, has changed its
// state, has more to read, has room again for writing, or has first become a SlowReader. Take them
// all after each call, since an engine with too many waiting opens no more connections.
func (e *Engine) Ready() *Conn {
	c, ok := e.ready.Pop()
	if ok {
		c.queued.leave(readyQueue)
	}
	return c
}

// Connections returns every connection but those that are Closed: MIB-II's tcpConnTable.
func (e *Engine) Connections() (all []*Conn) {
	for _, r := range e.routes {
		all = append(all, r.conns...)
	}
	return all
}

// settle resets every connection after a fault, since the contexts are lost and no recent
// answer can be trusted. The engine carries on if the device works again.
func (e *Engine) settle() error {
	fault := e.blocks.fault
	if fault == nil {
		return nil
	}
	for _, c := range e.Connections() {
		c.abort(fault)
	}
	e.blocks.fault = nil
	return fault
}
