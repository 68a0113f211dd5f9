package ltpudp

import (
	"net"
	"net/netip"
	"time"
)

const (
	inboxLen     = 256
	socketBuffer = 4 << 20 // holds a default window, where the system allows so much
)

type datagram struct {
	octets []byte
	stride int // if not zero, octets is a run of datagrams this long, but for the last
	from   netip.AddrPort
	err    error
}

// An inbox reads a socket into a channel, so that the link can wait for a datagram, a
// timer and an interrupt at once.
type inbox struct {
	conn          *net.UDPConn
	full          chan datagram
	empty         chan []byte
	stop, stopped chan struct{}
}

func openInbox(conn *net.UDPConn) *inbox {
	_ = conn.SetReadBuffer(socketBuffer) // a smaller one only costs retransmissions
	acceptRuns(conn)
	b := &inbox{conn, make(chan datagram, inboxLen), make(chan []byte, inboxLen), make(chan struct{}), make(chan struct{})}
	for range inboxLen {
		b.empty <- nil
	}
	go b.fill()
	return b
}

func (b *inbox) fill() {
	defer close(b.stopped)
	scratch, control := make([]byte, 1<<16), make([]byte, 64)
	for {
		n, stride, from, err := readRun(b.conn, scratch, control)
		select {
		case buffer := <-b.empty:
			b.full <- datagram{append(buffer, scratch[:max(n, 0)]...), stride, from, err}
		case <-b.stop:
			return
		}
		if err != nil {
			return
		}
	}
}

func (b *inbox) recycle(d datagram) { b.empty <- d.octets[:0] }

// close ends the reading, and leaves the socket open.
func (b *inbox) close() {
	close(b.stop)
	_ = b.conn.SetReadDeadline(time.Now()) // fails only if the socket is closed, which ends it too
	<-b.stopped
	_ = b.conn.SetReadDeadline(time.Time{})
}
