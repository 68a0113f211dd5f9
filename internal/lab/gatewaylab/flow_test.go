//go:build linux && netlab

package gatewaylab

import (
	"net"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// endless is the size of a file that no test has time to finish.
const endless = 1 << 40

// flow is a file on its way, in one direction of a connection. The other stays idle: a socket
// reports a reset only once, and a write could take it from the reader.
type flow struct {
	file           netlab.File
	from, to       *net.TCPConn
	sent, received atomic.Int64
	sendError      func() error // waits for the sender
	receipt        func() netlab.Receipt
}

// send starts the sender. Nothing is read until receive.
func send(file netlab.File, from, to *net.TCPConn) *flow {
	f := &flow{file: file, from: from, to: to}
	f.sendError = background(func() error { return file.Send(f) })
	return f
}

func (f *flow) receive() *flow {
	f.receipt = background(func() netlab.Receipt { return netlab.Receive(f) })
	return f
}

func background[T any](work func() T) (wait func() T) {
	wait = sync.OnceValue(work)
	go wait()
	return wait
}

func (f *flow) Write(p []byte) (int, error) {
	n, err := f.from.Write(p)
	f.sent.Add(int64(n))
	return n, err
}

func (f *flow) Read(p []byte) (int, error) {
	n, err := f.to.Read(p)
	f.received.Add(int64(n))
	return n, err
}

func (f *flow) CloseWrite() error { return f.from.CloseWrite() }

func (f *flow) checkWhole(t *testing.T) {
	t.Helper()
	assert.NoError(t, f.file.Check(f.receipt()))
	assert.NoError(t, f.sendError())
}

func (f *flow) checkCut(t *testing.T) {
	t.Helper()
	assert.ErrorIs(t, f.receipt().Err, syscall.ECONNRESET, "after %d octets", f.receipt().Size)
	assert.NoError(t, f.file.CheckStart(f.receipt()))
}

func (f *flow) checkWholeOrCut(t *testing.T) {
	t.Helper()
	if f.receipt().Err == nil {
		assert.NoError(t, f.file.Check(f.receipt()))
	} else {
		f.checkCut(t)
	}
}

// bothWays starts a download and an upload, and waits until each has delivered some octets.
func (r *rig) bothWays(l *net.TCPListener, downSize, upSize, some int64) (down, up *flow) {
	r.t.Helper()
	client, server := r.connect(r.Client, web, l)
	client2, server2 := r.connect(r.Client, web, l)
	down = send(netlab.File{Seed: 1, Size: downSize}, server, client).receive()
	up = send(netlab.File{Seed: 2, Size: upSize}, client2, server2).receive()
	r.eventually("data both ways", func() bool { return min(down.received.Load(), up.received.Load()) >= some })
	return down, up
}

// finish closes both ends of flows that have ended.
func finish(flows ...*flow) {
	for _, f := range flows {
		f.from.Close()
		f.to.Close()
	}
}
