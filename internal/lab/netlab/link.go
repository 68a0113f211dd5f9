package netlab

import (
	"errors"
	"io"
	"sync"
	"time"

	"github.com/perigee-hdl/perigee/model/ip"
)

// Link joins two ends, such as TUN devices, in real time.
type Link struct {
	// Forward carries what the first end sends, and Return what the second does.
	Forward, Return *Direction

	ends    [2]io.ReadWriteCloser
	closing chan struct{}
	running sync.WaitGroup
	faults  [4]error // one for each goroutine
}

// Direction is one half of a Link.
type Direction struct {
	start time.Time
	wake  chan struct{}

	mu      sync.Mutex
	channel *channel
	watch   func(packet []byte)
}

// NewLink starts a link. Each Read or Write of an end is one IP packet, and its Close must
// interrupt a Read. The seed settles which packets, counted in order, are lost.
func NewLink(a, b io.ReadWriteCloser, forward, back Shape, seed uint64) *Link {
	l := &Link{ends: [2]io.ReadWriteCloser{a, b}, closing: make(chan struct{})}
	start := func(from int, s Shape) *Direction {
		d := &Direction{start: time.Now(), wake: make(chan struct{}, 1), channel: newChannel(s, seed, uint64(from))}
		l.run(2*from, func() error { return d.admit(l.ends[from]) })
		l.run(2*from+1, func() error { return d.deliver(l.ends[1-from], l.closing) })
		return d
	}
	l.Forward, l.Return = start(0, forward), start(1, back)
	return l
}

func (l *Link) run(slot int, work func() error) {
	l.running.Go(func() {
		err := work()
		select {
		case <-l.closing:
		default:
			l.faults[slot] = err
		}
	})
}

// SetDown starts or ends an outage in both directions. Neither end is told.
func (l *Link) SetDown(down bool) {
	for _, d := range []*Direction{l.Forward, l.Return} {
		d.mu.Lock()
		d.channel.setDown(down)
		d.mu.Unlock()
	}
}

// Close closes both ends, and returns any error that had stopped the link before.
func (l *Link) Close() error {
	close(l.closing)
	err := errors.Join(l.ends[0].Close(), l.ends[1].Close())
	l.running.Wait()
	return errors.Join(err, errors.Join(l.faults[:]...))
}

// Counts returns the counts so far.
func (d *Direction) Counts() Counts {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.channel.counts
}

// SetShape changes the direction as it runs. What is queued drains at the new rate, as it does in
// a modem whose signal fades.
func (d *Direction) SetShape(s Shape) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.channel.setShape(time.Since(d.start), s)
	d.wakeDeliverer()
}

// Watch shows f each packet that is offered from now on. It must be quick, and not keep the packet.
func (d *Direction) Watch(f func(packet []byte)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.watch = f
}

func (d *Direction) admit(from io.Reader) error {
	buffer := make([]byte, ip.MaxPacket)
	for {
		n, err := from.Read(buffer)
		if err != nil {
			return err
		}
		d.mu.Lock()
		if d.watch != nil {
			d.watch(buffer[:n])
		}
		before, _ := d.channel.next()
		d.channel.offer(time.Since(d.start), buffer[:n])
		after, _ := d.channel.next()
		d.mu.Unlock()
		if after != before || before == 0 {
			d.wakeDeliverer()
		}
	}
}

func (d *Direction) wakeDeliverer() {
	select {
	case d.wake <- struct{}{}:
	default:
	}
}

func (d *Direction) deliver(to io.Writer, closing <-chan struct{}) error {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		d.mu.Lock()
		packet := d.channel.take(time.Since(d.start))
		due, pending := d.channel.next()
		d.mu.Unlock()
		if packet != nil {
			if _, err := to.Write(packet); err != nil {
				return err
			}
			continue
		}
		if pending {
			timer.Reset(due - time.Since(d.start))
		}
		select {
		case <-timer.C:
		case <-d.wake:
		case <-closing:
			return nil
		}
	}
}
