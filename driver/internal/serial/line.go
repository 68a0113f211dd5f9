package serial

import (
	"fmt"
	"sync"
	"time"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
)

const (
	readSize = 4096

	// writeSize is small so that frames are made late, and carry a fresh Ack.
	writeSize = 1024

	// closeGrace is how long close waits for a Write that the port will not end.
	closeGrace = time.Second
)

// line does a port's blocking calls in goroutines, so that its user can keep a deadline.
type line struct {
	port   port
	input  chan []byte // each is valid until the next is received
	vacant chan []byte // an empty buffer, once the previous write has ended
	output chan []byte // takes that buffer back without blocking
	failed chan error

	stop, stopped chan struct{}
	close         func() error
}

func newLine(p port) *line {
	l := &line{
		port: p, input: make(chan []byte), vacant: make(chan []byte, 1), output: make(chan []byte, 1),
		failed: make(chan error, 2), stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	l.close = sync.OnceValue(l.shut)
	l.vacant <- make([]byte, 0, writeSize+maxCoded+2)
	go l.read()
	go l.write()
	return l
}

func (l *line) fail(err error) { l.failed <- fmt.Errorf("%w: %w", transport.ErrGone, err) }

func (l *line) read() {
	for b, spare := make([]byte, readSize), make([]byte, readSize); ; b, spare = spare, b {
		n, err := l.port.Read(b)
		if err != nil {
			l.fail(err)
			return
		}
		select {
		case l.input <- b[:n]:
		case <-l.stop:
			return
		}
	}
}

func (l *line) write() {
	defer close(l.stopped)
	for {
		select {
		case b := <-l.output:
			for rest := b; len(rest) > 0; {
				n, err := l.port.Write(rest)
				if err != nil {
					l.fail(err)
					return
				}
				rest = rest[n:]
			}
			l.vacant <- b[:0]
		case <-l.stop:
			return
		}
	}
}

// shut never closes the port under a Write, which could then reach whichever file
// got the descriptor next.
func (l *line) shut() error {
	close(l.stop)
	closed := make(chan error, 1)
	go func() {
		for wait := time.Millisecond; ; wait = min(2*wait, time.Minute) {
			select {
			case <-l.stopped:
				l.port.discard() // or closing would wait for the output to drain
				closed <- l.port.Close()
				return
			case <-time.After(wait):
				l.port.discard()
			}
		}
	}()
	select {
	case err := <-closed:
		return err
	case <-time.After(closeGrace):
		return nil
	}
}
