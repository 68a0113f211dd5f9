package driver

import (
	"bytes"
	"context"
	"net/url"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/model"
	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// scripted is the software card as a transport that a test can stall and spoil.
// Its tests run in a synctest bubble, and change it only while the worker waits.
type scripted struct {
	*model.Card
	window    int           // requests in flight
	gate      chan struct{} // if set, each response waits for it
	tamper    func(*Response) error
	registers map[card.Register]uint32
	resetErr  error
	drop      bool // Exchange returns with its requests unanswered
	repeat    bool // each response is delivered twice

	broken         bool
	resets, closes int
	t              *testing.T
}

func newScripted(t *testing.T) *scripted {
	c, err := model.Open(t.Context(), &url.URL{RawQuery: "contexts=3"})
	require.NoError(t, err)
	return &scripted{Card: c.(*model.Card), window: 2, registers: map[card.Register]uint32{}, t: t}
}

// script runs a test on a device with a scripted card.
func script(t *testing.T, test func(*testing.T, *Device, *scripted)) {
	synctest.Test(t, func(t *testing.T) {
		s := newScripted(t)
		d, err := attach(t.Context(), "scripted", s)
		require.NoError(t, err)
		defer d.Close()
		test(t, d, s)
	})
}

func (s *scripted) Register(ctx context.Context, r card.Register) (uint32, error) {
	assert.False(s.t, s.broken, "only Reset and Close may follow an error")
	if v, ok := s.registers[r]; ok {
		return v, nil
	}
	return s.Card.Register(ctx, r)
}

func (s *scripted) Exchange(ctx context.Context, next func() (transport.Request, bool), deliver func(status.Status, []byte)) (err error) {
	assert.False(s.t, s.broken, "only Reset and Close may follow an error")
	defer func() { s.broken = err != nil }()
	var flying []transport.Request
	for {
		for len(flying) < s.window {
			if n := len(flying); n > 0 { // the last one's octets stay the driver's until now
				flying[n-1].Data = bytes.Clone(flying[n-1].Data)
			}
			r, ok := next()
			if !ok {
				break
			}
			flying = append(flying, r)
		}
		if len(flying) == 0 || s.drop {
			return nil
		}
		if s.gate != nil {
			select {
			case <-s.gate:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		var r Response
		r.Data, r.Status = s.Process(nil, flying[0].Block, flying[0].Request)
		if s.tamper != nil {
			if err := s.tamper(&r); err != nil {
				return err
			}
		}
		deliver(r.Status, r.Data)
		if s.repeat {
			deliver(r.Status, r.Data)
		}
		flying = flying[1:]
	}
}

func (s *scripted) Reset(ctx context.Context) error {
	s.resets++
	s.broken = s.resetErr != nil
	if s.broken {
		return s.resetErr
	}
	return s.Card.Reset(ctx)
}

func (s *scripted) Close() error {
	s.closes++
	return nil
}

// stall makes responses wait for release.
func (s *scripted) stall() {
	synctest.Wait()
	s.gate = make(chan struct{})
}

// release lets n responses through, and then waits for the worker.
func (s *scripted) release(n int) {
	for range n {
		s.gate <- struct{}{}
	}
	synctest.Wait()
}

func (s *scripted) resume() {
	close(s.gate)
	synctest.Wait()
}

func openSNACK(t *testing.T, d *Device, next uint32) *SNACK {
	t.Helper()
	s, err := d.OpenSNACK(t.Context(), next, 1)
	require.NoError(t, err)
	return s
}

func requireAck(t *testing.T, s *SNACK, want uint32) {
	t.Helper()
	ack, _, err := s.Report(t.Context(), nil, false, 0)
	require.NoError(t, err)
	require.Equal(t, want, ack)
}

func errOf[T any](_ T, err error) error { return err }

func ended() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

var connection = compress.Context{SrcPort: 1, DstPort: 2, ID: 3}

// tcp returns an IPv4 packet of the connection, of that length.
func tcp(length int) []byte {
	p := make([]byte, length)
	copy(p, []byte{0x45, 0, byte(length >> 8), byte(length), 8: 64, ip.TCP, 21: 1, 23: 2, 32: 5 << 4, scps.ACK})
	_ = checksum.Fill(p, false)
	return p
}
