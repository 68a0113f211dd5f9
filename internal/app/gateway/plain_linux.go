package gateway

import (
	"bytes"
	"errors"
	"io"
	"net/netip"

	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// plainLeg is a connection of the kernel's TCP, straight to the target.
type plainLeg struct {
	fd     sock.FD
	target netip.AddrPort
	socketState
	connected bool
	unsent    []byte // taken by Write, and not yet by the socket
	err       error  // the first, since Linux reports a reset to one call only
}

func (l *plainLeg) advance() {
	switch {
	case l.err != nil:
	case l.broken:
		l.err = l.fd.Err()
	case !l.writable:
	case !l.connected:
		l.connected = true
		l.err = l.fd.Connected()
	case len(l.unsent) > 0:
		l.unsent = l.send(l.unsent)
	}
	if l.err == nil {
		l.err = l.stopProbingIfFinished(l.fd)
	}
}

// send returns what the socket has not taken.
func (l *plainLeg) send(data []byte) []byte {
	for len(data) > 0 && l.writable && l.err == nil {
		n, err := l.fd.Write(data)
		data = data[n:]
		if errors.Is(err, sock.ErrAgain) {
			l.writable = false
		} else {
			l.err = err
		}
	}
	if len(data) == 0 {
		return nil
	}
	return data
}

func (l *plainLeg) Writable() int {
	if len(l.unsent) > 0 {
		return 0
	}
	return chunk
}

func (l *plainLeg) Write(p []byte) (int, error) {
	l.unsent = bytes.Clone(l.send(p))
	if l.err != nil {
		return 0, l.err
	}
	return len(p), nil
}

func (l *plainLeg) Read(p []byte) (int, error) {
	if !l.readable || l.err != nil {
		return 0, l.err
	}
	n, err := l.fd.Read(p)
	switch {
	case errors.Is(err, sock.ErrAgain):
		l.readable = false
	case err != nil:
		l.err = err
	case n == 0:
		return 0, io.EOF
	}
	return n, l.err
}

func (l *plainLeg) CloseWrite() error {
	if l.err == nil {
		l.err = l.fd.CloseWrite()
	}
	return l.err
}

func (l *plainLeg) Err() error { return l.err }

func (l *plainLeg) Info() engine.Info { return engine.Info{Local: l.fd.Local(), Remote: l.target} }

func (l *plainLeg) established() bool { return l.connected }

func (l *plainLeg) delivered() bool {
	delivered, err := l.fd.Delivered()
	return delivered && err == nil && len(l.unsent) == 0
}

func (l *plainLeg) closed() bool { return l.delivered() }

func (l *plainLeg) ending() ending {
	if l.connected {
		return endedGroundReset
	}
	return endedTargetFailed
}
