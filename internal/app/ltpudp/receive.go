package ltpudp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

const (
	maxCandidates = 4
	maxSessions   = 1024 // refused ones count until their cancellation is over
	maxRoutes     = 4096
)

// Receiver receives a block. Until one is whole it cannot tell the sender from a stray
// datagram, so it gives a few sessions a store each, and keeps the first to finish.
type Receiver struct {
	Config     engine.Config // Receive sets Seed, Reports, Sessions and Accept
	Client     uint64
	FromEngine *uint64        // the only engine to listen to; nil is any
	ReplyTo    netip.AddrPort // if unset, answers go where the session's data came from
	Wait       time.Duration  // for a transfer to start; zero is for ever

	NewStore func() (Store, error)
	Progress func(octets int) // is told of data stored, repeats included; may be nil
	Ignored  func(why error)  // is told of sessions dropped as strays; may be nil
}

// Store holds a block as it arrives. One of Commit and Discard is called last.
type Store interface {
	io.WriterAt
	// Flush reports any failure of the writes so far.
	Flush() error
	// Commit keeps the first length octets, which have all been written, so that they outlast
	// a crash. A failure never leaves only some of them.
	Commit(length int64) error
	Discard()
}

// Arrival describes the block that was received.
type Arrival struct {
	ID     engine.ID
	From   netip.AddrPort
	Length uint64
}

// Receive returns when a block has been committed and its sender has acknowledged the
// last report, or has stayed silent through every retry.
func (r Receiver) Receive(ctx context.Context, conn *net.UDPConn) (Arrival, error) {
	t := &reception{Receiver: r, conn: conn, candidates: map[engine.ID]*candidate{}, routes: map[engine.ID]netip.AddrPort{}}
	r.Config.Accept, r.Config.Sessions = t.accept, maxSessions
	l, err := newLink(conn, r.Config, t)
	if err != nil {
		return Arrival{}, err
	}
	defer l.close()
	t.engine = l.engine

	err = t.await(ctx, l)
	if err == nil {
		err = l.run(ctx, func() bool { return t.over })
	}
	t.over, t.failure = true, cmp.Or(t.failure, err)
	for _, c := range t.candidates {
		t.drop(c)
	}
	if t.kept == nil {
		l.leave()
		return Arrival{}, Error{t.failure}
	}
	_ = l.transmit() // tells any other senders; the block is safe whatever happens
	return Arrival{t.kept.id, t.kept.from, t.kept.length}, nil
}

type reception struct {
	Receiver
	conn       *net.UDPConn
	engine     *engine.Engine
	candidates map[engine.ID]*candidate
	routes     map[engine.ID]netip.AddrPort // of sessions that are no candidates
	source     netip.AddrPort               // of the datagram in hand
	kept       *candidate
	over       bool
	failure    error
}

// await applies Wait.
func (t *reception) await(ctx context.Context, l *link) error {
	if t.Wait == 0 {
		return nil
	}
	limited, cancel := context.WithTimeout(ctx, t.Wait)
	defer cancel()
	err := l.run(limited, func() bool { return t.over || t.underWay() })
	if ctx.Err() == nil && errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("no transfer started within %v", t.Wait)
	}
	return err
}

func (t *reception) underWay() bool {
	for _, c := range t.candidates {
		if c.established() {
			return true
		}
	}
	return t.kept != nil
}

func (t *reception) admit(id engine.ID, from netip.AddrPort) bool {
	if t.FromEngine != nil && id.Engine != *t.FromEngine {
		return false
	}
	t.source = from
	if c := t.candidates[id]; c != nil {
		return c.from == from
	}
	t.remember(id, from)
	return true
}

func (t *reception) remember(id engine.ID, from netip.AddrPort) {
	if len(t.routes) >= maxRoutes {
		clear(t.routes)
	}
	t.routes[id] = from
}

// emit takes a failure as a loss, since a stray's address need not be reachable.
func (t *reception) emit(datagram []byte) error {
	id, _ := sessionOf(datagram)
	to := t.routes[id]
	if c := t.candidates[id]; c != nil {
		to = c.from
	}
	to = cmp.Or(t.ReplyTo, to)
	if to.IsValid() {
		_, _ = t.conn.WriteToUDPAddrPort(datagram, to)
	}
	return nil
}

func (t *reception) accept(id engine.ID, client uint64) io.WriterAt {
	if t.over || t.kept != nil || t.FromEngine != nil && id.Engine != *t.FromEngine {
		return nil
	}
	if client != t.Client {
		t.ignore(fmt.Errorf("%v sent a block for client service %d, not %d", t.source, client, t.Client))
		return nil
	}
	store, err := t.NewStore()
	if err != nil {
		t.over, t.failure = true, err
		return nil
	}
	c := newCandidate(id, t.source, store, t.Progress)
	t.candidates[id] = c
	return c
}

func (t *reception) notice(n engine.Notice) {
	c := t.candidates[n.ID]
	if c == nil {
		return
	}
	switch n.Kind {
	case engine.RedReceived, engine.GreenArrived:
		if c != t.kept {
			t.arrived(c, n)
		}
	case engine.ReceptionClosed:
		t.ended(c, fmt.Errorf("green data from %v was lost, so the block is not whole", c.from))
	case engine.ReceptionCancelled:
		t.ended(c, cancellation(n, c.from))
	}
}

// arrived runs before the engine can send the report that completes the transfer, so a
// sender is not told of success when the data could not be stored.
func (t *reception) arrived(c *candidate, n engine.Notice) {
	var err error
	whole := c.record(n)
	switch {
	case whole && t.kept == nil:
		if err = c.commit(); err == nil {
			t.kept = c
		}
	case n.Kind == engine.RedReceived:
		err = c.store.Flush()
	}
	if err != nil {
		t.drop(c)
		t.over, t.failure = true, err
	}
}

// ended takes a session's end. Unless its block was kept, why explains it.
func (t *reception) ended(c *candidate, why error) {
	t.drop(c)
	switch {
	case c == t.kept:
		t.over = true
	case c.failure != nil:
		t.over, t.failure = true, c.failure
	case c.established() && !t.underWay():
		t.over, t.failure = true, cmp.Or(t.failure, why)
	default:
		t.ignore(why)
	}
}

// settle drops the sessions that can no longer win, and the smallest of too many.
func (t *reception) settle() {
	if t.kept == nil && len(t.candidates) <= maxCandidates {
		return
	}
	for t.kept == nil && len(t.candidates) > maxCandidates {
		var weakest *candidate
		for _, c := range t.candidates {
			if weakest == nil || c.weakerThan(weakest) {
				weakest = c
			}
		}
		t.drop(weakest)
	}
	for _, c := range t.candidates {
		if t.kept != nil && c != t.kept {
			t.drop(c)
		}
	}
}

func (t *reception) drop(c *candidate) {
	if c != t.kept {
		t.engine.Cancel(c.id)
	}
	c.discard()
	delete(t.candidates, c.id)
	t.remember(c.id, c.from)
}

func (t *reception) ignore(why error) {
	if t.Ignored != nil {
		t.Ignored(why)
	}
}
