//go:build linux && netlab

package tcpinterop

import "github.com/perigee-hdl/perigee/model/scps/engine"

// stream is an endpoint's connection, with methods that block as a socket's do.
type stream struct {
	endpoint *endpoint
	conn     *engine.Conn
}

func (s *stream) accept(o engine.Options) error {
	if err := s.endpoint.do(func() error { return s.conn.Accept(o) }); err != nil {
		return err
	}
	return s.established()
}

func (s *stream) established() error {
	return s.endpoint.await(func() (bool, error) { return s.conn.State() >= engine.Established, s.conn.Err() })
}

// closed waits for the connection to end, and returns why if that was not in good order.
func (s *stream) closed() error {
	return s.endpoint.await(func() (bool, error) {
		return s.conn.State() == engine.Closed || s.conn.State() == engine.TimeWait, s.conn.Err()
	})
}

func (s *stream) Read(p []byte) (n int, err error) {
	err = s.endpoint.await(func() (_ bool, err error) {
		n, err = s.conn.Read(p)
		return n > 0, err
	})
	return n, err
}

func (s *stream) Write(p []byte) (total int, err error) {
	for err == nil && total < len(p) {
		err = s.endpoint.await(func() (bool, error) {
			n, err := s.conn.Write(p[total:])
			total += n
			return n > 0, err
		})
	}
	return total, err
}

func (s *stream) CloseWrite() error { return s.endpoint.do(s.conn.CloseWrite) }

func (s *stream) abort() error {
	return s.endpoint.do(func() error { s.conn.Abort(); return nil })
}

func (s *stream) info() engine.Info {
	s.endpoint.mu.Lock()
	defer s.endpoint.mu.Unlock()
	return s.conn.Info()
}
