//go:build linux && netlab

package tcpinterop

import (
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// endpoint runs an engine in real time, as one end of a netlab.Link.
type endpoint struct {
	start time.Time

	mu       sync.Mutex
	changed  *sync.Cond
	engine   *engine.Engine
	requests []*engine.Conn
	closed   bool
}

func newEndpoint(e *engine.Engine) *endpoint {
	p := &endpoint{start: time.Now(), engine: e}
	p.changed = sync.NewCond(&p.mu)
	return p
}

func (p *endpoint) now() time.Duration { return time.Since(p.start) }

// await calls try, with the engine to itself, after each change until it is done.
func (p *endpoint) await(try func() (done bool, err error)) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	for !p.closed {
		p.engine.Advance(p.now())
		done, err := try()
		changed := done || err != nil
		for c := p.engine.Ready(); c != nil; c = p.engine.Ready() {
			changed = true
			if c.State() == engine.Requested {
				p.requests = append(p.requests, c)
			}
		}
		if changed {
			p.changed.Broadcast()
		}
		if done || err != nil {
			return err
		}
		if !changed {
			p.changed.Wait()
		}
	}
	return net.ErrClosed
}

func (p *endpoint) do(f func() error) error {
	return p.await(func() (bool, error) { return true, f() })
}

func (p *endpoint) wake() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.changed.Broadcast()
}

// Read gives the link the engine's next packet.
func (p *endpoint) Read(packet []byte) (n int, err error) {
	timer := time.AfterFunc(time.Hour, p.wake)
	defer timer.Stop()
	err = p.await(func() (bool, error) {
		out, err := p.engine.Transmit(p.now(), packet[:0])
		if at, ok := p.engine.Deadline(); ok {
			timer.Reset(at - p.now())
		}
		n = len(out)
		return n > 0, err
	})
	return n, err
}

// Write gives the engine a packet from the link.
func (p *endpoint) Write(packet []byte) (int, error) {
	return len(packet), p.do(func() error { return p.engine.Receive(p.now(), packet) })
}

func (p *endpoint) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	p.changed.Broadcast()
	return nil
}

func (p *endpoint) stats() engine.Stats {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.engine.Stats()
}

func (p *endpoint) dial(to netip.AddrPort, o engine.Options) (*stream, error) {
	s := &stream{endpoint: p}
	if err := p.do(func() (err error) { s.conn, err = p.engine.Dial(netip.AddrPort{}, to, o); return err }); err != nil {
		return nil, err
	}
	return s, s.established()
}

// request waits for a SYN, and leaves it unanswered.
func (p *endpoint) request() (*stream, error) {
	s := &stream{endpoint: p}
	return s, p.await(func() (bool, error) {
		if len(p.requests) > 0 {
			s.conn, p.requests = p.requests[0], p.requests[1:]
		}
		return s.conn != nil, nil
	})
}
