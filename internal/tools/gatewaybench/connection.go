//go:build linux

package main

import (
	"errors"
	"net"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/internal/lab/gatewaylab"
	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// connectionLimit is longer than any run, so that only one which hangs meets it.
const connectionLimit = 2 * time.Minute

// A way is how a connection reaches the server.
type way struct {
	address   netip.Addr
	algorithm string // of the server's socket
	relayed   bool
}

// plainCubic passes any gateways by.
var plainCubic = way{address: bypassAddress, algorithm: cubic.algorithm}

func (c *contender) way() way {
	return way{address: gatewaylab.ServerAddress, algorithm: c.algorithm, relayed: c.gateways}
}

// A connection has both its ends in this process.
type connection struct {
	way
	client, server *net.TCPConn
}

// request stands for what a client says before a server sends, such as HTTP's GET.
var request = []byte{'?'}

// connect returns when the server has read the client's request.
func (t *trial) connect(w way, dialer net.Dialer) (c connection, err error) {
	listener, err := t.lab.Server.Listen(netip.AddrPortFrom(w.address, 0))
	if err != nil {
		return c, err
	}
	defer listener.Close()
	deadline := time.Now().Add(connectionLimit)
	if err := errors.Join(setAlgorithm(listener, w.algorithm), listener.SetDeadline(deadline)); err != nil {
		return c, err
	}

	c.way = w
	dialer.Deadline = deadline
	dialer.KeepAlive = -1
	if c.client, err = t.lab.Client.Dial(dialer, listener.Addr().(*net.TCPAddr).AddrPort()); err != nil {
		return c, err
	}
	defer func() {
		if err != nil {
			c.reset()
		}
	}()
	if _, err := c.client.Write(request); err != nil {
		return c, err
	}
	if c.server, err = listener.AcceptTCP(); err != nil {
		return c, err
	}
	if err := errors.Join(c.client.SetDeadline(deadline), c.server.SetDeadline(deadline)); err != nil {
		return c, err
	}
	_, err = c.server.Read(make([]byte, len(request)))
	return c, err
}

// checkWay makes sure that the connection went the way that it was meant to.
func (c connection) checkWay() error {
	state, err := inspect(c.server)
	if err != nil {
		return err
	}
	return state.check(c.way)
}

// reset drops all that is buffered, which could take minutes to drain.
func (c connection) reset() {
	for _, end := range []*net.TCPConn{c.client, c.server} {
		if end != nil {
			_ = netlab.Reset(end) // the measurement is over, whatever becomes of the socket
		}
	}
}
