// Package ltpudp moves one block between two LTP engines over UDP (RFC 5326 5, RFC 7122).
package ltpudp

import (
	"cmp"
	"context"
	"crypto/rand"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/model/ltp/engine"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

const (
	// burst is how many datagrams go one way before the other way has a turn.
	burst = 64
	// goodbye is the longest wait for the acknowledgment of a cancel segment.
	goodbye = time.Second
	// maxReports lets a block of terabytes have a report for each checkpoint.
	maxReports = 1 << 24
)

// Error is a transfer that failed, as opposed to one that could not be started.
type Error struct{ error }

func (e Error) Unwrap() error { return e.error }

// An end is what differs between the sender and the receiver.
type end interface {
	// admit reports whether the engine should see a datagram.
	admit(id engine.ID, from netip.AddrPort) bool
	// emit sends a datagram of the engine's.
	emit(datagram []byte) error
	// notice takes the engine's notices.
	notice(engine.Notice)
	// settle runs after each datagram received and each burst sent, once notices are taken.
	settle()
}

// A link joins an engine to a socket and to the clock.
type link struct {
	engine  *engine.Engine
	end     end
	inbox   *inbox
	pacer   pacer
	started time.Time
	timeout time.Duration // of one exchange with the peer
	timer   *time.Timer
	out     []byte
	drained bool // the engine had nothing more to send
}

func newLink(conn *net.UDPConn, c engine.Config, e end) (*link, error) {
	rand.Read(c.Seed[:])
	c.Reports = maxReports
	ltp, err := engine.New(c)
	if err != nil {
		return nil, err
	}
	return &link{
		engine: ltp, end: e, inbox: openInbox(conn), started: time.Now(),
		timeout: timeoutOf(c), timer: time.NewTimer(0),
	}, nil
}

func timeoutOf(c engine.Config) time.Duration { return 2 * (c.LightTime + c.Margin) }

func (l *link) close() {
	l.timer.Stop()
	l.inbox.close()
}

func (l *link) now() time.Duration { return time.Since(l.started) }

// run works until done or ctx says to stop.
func (l *link) run(ctx context.Context, done func() bool) error {
	for ctx.Err() == nil {
		for i := 0; i < burst && len(l.inbox.full) > 0; i++ {
			if err := l.receive(<-l.inbox.full); err != nil {
				return err
			}
		}
		if err := l.transmit(); err != nil {
			return err
		}
		if done() {
			return nil
		}
		if err := l.wait(ctx); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// leave gives cancel segments a short time to be acknowledged, even after an interrupt.
// The outcome is known by then, so a failure here changes nothing.
func (l *link) leave() {
	ctx, cancel := context.WithTimeout(context.Background(), min(3*l.timeout, goodbye))
	defer cancel()
	l.pacer = pacer{}
	_ = l.run(ctx, func() bool { return l.drained && l.engine.Stats().Sessions == 0 })
}

func (l *link) receive(d datagram) error {
	defer l.inbox.recycle(d)
	if d.err != nil {
		return d.err
	}
	now := l.now()
	for octets := range slices.Chunk(d.octets, cmp.Or(d.stride, len(d.octets), 1)) {
		id, ok := sessionOf(octets)
		if !ok || !l.end.admit(id, d.from) {
			continue
		}
		err := l.engine.Receive(now, octets)
		l.takeNotices()
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *link) transmit() (err error) {
	defer l.takeNotices()
	now := l.now()
	l.engine.Advance(now)
	l.drained = false
	for i := 0; i < burst && l.pacer.next <= now; i++ {
		if l.out, err = l.engine.Transmit(now, l.out[:0]); err != nil {
			return err
		}
		l.drained = len(l.out) == 0
		if l.drained {
			break
		}
		if err := l.end.emit(l.out); err != nil {
			return err
		}
		now = l.now()
		l.pacer.spend(now, len(l.out))
	}
	return nil
}

func (l *link) takeNotices() {
	for n, ok := l.engine.Notice(); ok; n, ok = l.engine.Notice() {
		l.end.notice(n)
		l.drained = false // the end may have cancelled something
	}
	l.end.settle()
}

// wait returns once there may be something to do.
func (l *link) wait(ctx context.Context) error {
	at, timed := l.engine.Deadline()
	if !l.drained && (!timed || l.pacer.next < at) {
		at, timed = l.pacer.next, true
	}
	var due <-chan time.Time
	if timed {
		left := at - l.now()
		if left <= 0 {
			return nil
		}
		l.timer.Reset(left)
		due = l.timer.C
	}
	select {
	case d := <-l.inbox.full:
		return l.receive(d)
	case <-due:
	case <-ctx.Done():
	}
	return nil
}

// sessionOf reads as much of a datagram's first header as addressing needs.
func sessionOf(datagram []byte) (id engine.ID, ok bool) {
	if len(datagram) == 0 {
		return id, false
	}
	var n int
	var err error
	if id.Engine, n, err = sdnv.Decode(datagram[1:]); err == nil {
		id.Session, _, err = sdnv.Decode(datagram[1+n:])
	}
	return id, err == nil
}
