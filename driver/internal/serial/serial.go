// Package serial reaches a card over a serial port, by the protocol in docs/card.md.
package serial

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"net/url"
	"time"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Open opens and resets the card at a URL such as serial:/dev/ttyUSB0?baud=3000000.
// The option timeout is how long the card may make no progress.
func Open(ctx context.Context, u *url.URL) (transport.Transport, error) {
	o, err := parseOptions(u)
	if err != nil {
		return nil, err
	}
	p, err := openPort(o.path, o.baud)
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", o.path, err)
	}
	l := newLink(p, o)
	if err := l.Reset(ctx); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// link runs sessions on a line, against the clock.
type link struct {
	options
	line     *line
	deframer deframer
	prober   prober
	session  *session
	gone     error

	octets, frames int // heard in this session
}

func newLink(p port, o options) *link {
	const leastProbes = 16
	return &link{options: o, line: newLine(p), prober: prober{longest: min(o.timeout/leastProbes+1, time.Second)}}
}

func (l *link) Close() error { return l.line.close() }

func (l *link) Reset(ctx context.Context) error {
	if l.session != nil && l.gone == nil {
		l.line.port.discard()
	}
	l.session = newSession(1 + rand.Uint32N(math.MaxUint32))
	l.octets, l.frames = 0, 0
	return l.Exchange(ctx, func() (transport.Request, bool) { return transport.Request{}, false }, nil)
}

func (l *link) Register(ctx context.Context, r card.Register) (value uint32, err error) {
	asked := false
	var wrong error
	err = l.Exchange(ctx, func() (transport.Request, bool) {
		first := !asked
		asked = true
		return transport.Request{Block: card.RegisterBlock, Request: block.Request{Arg: uint16(r)}}, first
	}, func(s status.Status, data []byte) {
		if s != status.OK || len(data) != 4 {
			wrong = faultf("register %#03x read as %d octets with status %s", uint16(r), len(data), s.String())
			return
		}
		value = binary.LittleEndian.Uint32(data)
	})
	if err != nil {
		return 0, err
	}
	return value, wrong
}

func (l *link) Exchange(ctx context.Context, next func() (transport.Request, bool), deliver func(status.Status, []byte)) error {
	s := l.session
	take := func(f frame) error {
		l.frames++
		return s.absorb(f, deliver)
	}
	timer := time.NewTimer(l.timeout)
	defer timer.Stop()
	progress := s.progress()
	frames := l.frames
	left := l.timeout // for the card to make progress in
	lastTurn := time.Now()
	l.prober.start(lastTurn)

	for l.gone == nil {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := s.admit(next); err != nil {
			return err
		}
		if s.settled() {
			return nil
		}

		// The timer wakes this loop for each probe, so a much longer turn is the
		// host's own delay, which is not held against the card.
		now := time.Now()
		left -= min(now.Sub(lastTurn), 2*l.prober.longest)
		lastTurn = now
		if s.progress() != progress {
			progress = s.progress()
			left = l.timeout
		}
		if l.frames != frames {
			frames = l.frames
			l.prober.heard(now, s.echo)
		}
		if left <= 0 {
			return l.hung()
		}
		s.probe = l.prober.expired(now) || s.probe
		timer.Reset(min(left, l.prober.due.Sub(now)))

		var vacant chan []byte
		if s.due() {
			vacant = l.line.vacant
		}
		select {
		case b := <-vacant:
			l.send(b)
		case b := <-l.line.input:
			l.octets += len(b)
			if err := l.deframer.feed(b, take); err != nil {
				return err
			}
		case l.gone = <-l.line.failed:
		case <-timer.C:
		case <-ctx.Done():
		}
	}
	return l.gone
}

// send fills the line's buffer with frames.
func (l *link) send(b []byte) {
	for len(b) < writeSize && l.session.due() {
		b = appendFrame(b, l.session.emit())
	}
	l.prober.sent(time.Now(), l.session.stamp)
	l.line.output <- b
}

func (l *link) hung() error {
	switch {
	case l.session.greeted:
		return fmt.Errorf("%w: no progress on %s for %v", transport.ErrHung, l.path, l.timeout)
	case l.frames > 0:
		return fmt.Errorf("%w: it talks on %s, but has not started a session in %v", transport.ErrHung, l.path, l.timeout)
	case l.octets > 0:
		return fmt.Errorf("%w: %d octets but no frame came from %s in %v; check that it is a Perigee card built for %d baud",
			transport.ErrHung, l.octets, l.path, l.timeout, l.baud)
	}
	return fmt.Errorf("%w: nothing came from %s in %v; check the cable, and that the card is programmed and built for %d baud",
		transport.ErrHung, l.path, l.timeout, l.baud)
}
