package netlab

import (
	"errors"
	"fmt"
	"io"
	"sync"
)

// Duplex is one end of a connection.
type Duplex interface {
	io.Reader
	HalfCloser
}

// Exchange sends the file from a to b, and at once another of its size from b to a, and checks
// both. The last quarter from b waits for the end of a's stream, so it crosses a half-closed
// connection. The ends need deadlines, or a failure can block it for ever.
func (f File) Exchange(a, b Duplex) error {
	reply := File{Seed: ^f.Seed, Size: f.Size}
	var faults [4]error
	var running sync.WaitGroup
	halfClosed := make(chan struct{})
	note := func(slot int, step string, err error) {
		if err != nil {
			faults[slot] = fmt.Errorf("%s: %w", step, err)
		}
	}
	running.Go(func() { note(0, "send", f.Send(a)) })
	running.Go(func() {
		defer close(halfClosed)
		note(1, "receive", f.Check(Receive(b)))
	})
	running.Go(func() {
		data := reply.Open()
		_, err := io.CopyN(b, data, reply.Size*3/4)
		<-halfClosed
		if err == nil {
			_, err = io.Copy(b, data)
		}
		note(2, "send the reply", errors.Join(err, b.CloseWrite()))
	})
	note(3, "receive the reply", reply.Check(Receive(a)))
	running.Wait()
	return errors.Join(faults[:]...)
}
