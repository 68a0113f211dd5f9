package sock

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Event is news of a descriptor. Each comes once: whoever leaves data unread must remember it.
type Event struct {
	FD                 FD
	Readable, Writable bool
	Finished           bool // the other end will send no more than has arrived
	Broken             bool // FD.Err tells why
}

// Poller waits for events.
type Poller struct {
	epoll, bell FD
	raw         [256]unix.EpollEvent
	events      []Event
}

// NewPoller returns a Poller that watches nothing.
func NewPoller() (*Poller, error) {
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("epoll_create1", err)
	}
	bell, err := unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK)
	if err != nil {
		FD(epoll).Close()
		return nil, os.NewSyscallError("eventfd", err)
	}
	p := &Poller{epoll: FD(epoll), bell: FD(bell)}
	if err := p.Watch(p.bell); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// Watch lasts until the descriptor is closed.
func (p *Poller) Watch(fd FD) error {
	e := unix.EpollEvent{Events: unix.EPOLLIN | unix.EPOLLOUT | unix.EPOLLRDHUP | unix.EPOLLET, Fd: int32(fd)}
	return os.NewSyscallError("epoll_ctl", unix.EpollCtl(int(p.epoll), unix.EPOLL_CTL_ADD, int(fd), &e))
}

// Wait returns events that last until the next call. It may return early with none, or up to
// a millisecond late.
func (p *Poller) Wait(timeout time.Duration) ([]Event, error) {
	ms := min((max(timeout, 0)+time.Millisecond-1)/time.Millisecond, math.MaxInt32)
	n, err := unix.EpollWait(int(p.epoll), p.raw[:], int(ms))
	if err != nil && !errors.Is(err, unix.EINTR) {
		return nil, os.NewSyscallError("epoll_wait", err)
	}
	p.events = p.events[:0]
	for _, e := range p.raw[:max(n, 0)] {
		if FD(e.Fd) != p.bell {
			p.events = append(p.events, Event{
				FD: FD(e.Fd), Readable: e.Events&unix.EPOLLIN != 0, Writable: e.Events&unix.EPOLLOUT != 0,
				Finished: e.Events&unix.EPOLLRDHUP != 0, Broken: e.Events&unix.EPOLLERR != 0,
			})
		}
	}
	return p.events, nil
}

// Wake ends the current or the next Wait. Any goroutine may call it, until Close.
func (p *Poller) Wake() {
	_, _ = p.bell.Write(binary.NativeEndian.AppendUint64(nil, 1)) // it fails only after 2^64 calls
}

// Close leaves the watched descriptors open.
func (p *Poller) Close() {
	p.bell.Close()
	p.epoll.Close()
}
