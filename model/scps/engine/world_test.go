package engine

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/block"
)

const ms = time.Millisecond

var (
	hosts4 = [2]netip.Addr{netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")}
	hosts6 = [2]netip.Addr{netip.MustParseAddr("2001:db8::1"), netip.MustParseAddr("2001:db8::2")}
)

// noise has a prime length, so an octet at a wrong offset is all but sure to differ.
var noise = func() []byte {
	b := make([]byte, 1_000_003)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(b)
	return b
}()

// content returns at most n octets of a stream.
func content(key, offset int64, n int) []byte {
	b := noise[(key*7919+offset)%int64(len(noise)):]
	return b[:min(n, len(b))]
}

// stream is one direction of a connection: what its writer should send, and what its reader saw.
type stream struct {
	key, length int64
	records     []int64 // their ends
	pause       time.Duration
	pauseAt     int64

	written, read int64
	gaps          []Gap
	unconfirmed   []Gap
	recordsSeen   []int64
	closed, ended bool
	endedAt       time.Duration
}

// app is the application at one end of a connection.
type app struct {
	conn    *Conn
	options Options
	out, in *stream
	asleep  bool
}

// world is two engines, their applications and a link. Host 0 dials.
type world struct {
	t       testing.TB
	hosts   [2]netip.Addr
	engines [2]*Engine
	link    *linksim.Link
	apps    map[*Conn]*app
	pairs   [][2]*app
	scratch []byte
	strict  bool // check the invariants at every step
}

func newEngine(t testing.TB, seed uint64, own, peer netip.Addr, c Config, r Route) *Engine {
	if c.Device == nil {
		var err error
		c.Device, err = NewModel(block.DefaultParams())
		require.NoError(t, err)
	}
	r.Prefix = netip.PrefixFrom(peer, peer.BitLen())
	c.Addresses, c.Routes = []netip.Addr{own}, append([]Route{r}, c.Routes...)
	copy(c.Seed[:], fmt.Sprint(own, seed))
	e, err := New(c)
	require.NoError(t, err)
	return e
}

func newWorld(t testing.TB, seed uint64, hosts [2]netip.Addr, configs [2]Config, routes [2]Route, channels [2]linksim.Channel) *world {
	w := &world{t: t, hosts: hosts, apps: map[*Conn]*app{}, scratch: make([]byte, 20_000)}
	for i := range w.engines {
		w.engines[i] = newEngine(t, seed, hosts[i], hosts[1-i], configs[i], routes[i])
	}
	var err error
	w.link, err = linksim.New(seed, [2]linksim.Node{w.engines[0], w.engines[1]}, channels)
	require.NoError(t, err)
	w.link.Step = w.step
	return w
}

// symmetric is a world whose two ends and two directions are alike.
func symmetric(t testing.TB, c Config, r Route, channel linksim.Channel) *world {
	return newWorld(t, 1, hosts4, [2]Config{c, c}, [2]Route{r, r}, [2]linksim.Channel{channel, channel})
}

// connect dials at a time, for a stream each way.
func (w *world) connect(at time.Duration, options [2]Options, up, down *stream) [2]*app {
	up.key, down.key = int64(2*len(w.pairs)), int64(2*len(w.pairs)+1)
	apps := [2]*app{{options: options[0], out: up, in: down}, {options: options[1], out: down, in: up}}
	w.pairs = append(w.pairs, apps)
	port := uint16(len(w.pairs))
	w.at(at, func() {
		c, err := w.engines[0].Dial(netip.AddrPort{}, netip.AddrPortFrom(w.hosts[1], port), options[0])
		require.NoError(w.t, err)
		apps[0].conn, w.apps[c] = c, apps[0]
	})
	return apps
}

func (w *world) at(at time.Duration, action func()) {
	w.link.At(at, func() {
		for _, e := range w.engines {
			e.Advance(w.link.Now())
		}
		action()
	})
}

// step acts only on what Ready gives, so a notice that is missed shows as a stream that never ends.
func (w *world) step() {
	for _, e := range w.engines {
		for c := e.Ready(); c != nil; c = e.Ready() {
			if c.State() == Requested {
				a := w.pairs[c.Info().Local.Port()-1][1]
				if a.conn != nil && a.conn.Err() == nil { // an old duplicate
					c.Abort()
					continue
				}
				a.conn, w.apps[c] = c, a
				require.NoError(w.t, c.Accept(a.options))
			}
			if a := w.apps[c]; a != nil && a.conn == c {
				w.serve(a)
			}
		}
		if w.strict {
			checkInvariants(w.t, e)
		}
	}
}

func (w *world) serve(a *app) {
	if a.conn.State() == SynReceived {
		return
	}
	w.write(a)
	for !a.asleep && w.read(a) {
		if s := a.in; s.pause > 0 && s.read >= s.pauseAt {
			a.asleep = true
			w.at(w.link.Now()+s.pause, func() { a.asleep = false; w.serve(a) })
			s.pause = 0
		}
	}
}

func (w *world) write(a *app) {
	s := a.out
	for s.written < s.length {
		end, write := s.length, a.conn.Write
		i, _ := slices.BinarySearch(s.records, s.written+1)
		if i < len(s.records) {
			end = s.records[i]
		}
		most := min(end-s.written, int64(len(noise))) // a stream may be longer than an int can count
		p := content(s.key, s.written, int(most))
		if i < len(s.records) && s.written+int64(len(p)) == end {
			write = a.conn.WriteRecord
		}
		n, _ := write(p)
		s.written += int64(n)
		if n < len(p) {
			return
		}
	}
	if !s.closed {
		s.closed = a.conn.CloseWrite() == nil
	}
}

func (w *world) read(a *app) (more bool) {
	s := a.in
	n, endsRecord, err := a.conn.ReadRecord(w.scratch)
	for got := w.scratch[:n]; len(got) > 0; {
		want := content(s.key, s.read, len(got))
		if string(want) != string(got[:len(want)]) {
			w.t.Fatalf("stream %d is wrong after offset %d", s.key, s.read)
		}
		got, s.read = got[len(want):], s.read+int64(len(want))
	}
	if endsRecord {
		s.recordsSeen = append(s.recordsSeen, s.read)
	}
	var gap *Gap
	if errors.As(err, &gap) {
		require.Equal(w.t, s.read, gap.First)
		s.gaps, s.read = append(s.gaps, *gap), gap.Last+1
	}
	if errors.Is(err, io.EOF) && !s.ended {
		require.Equal(w.t, s.length, s.read, "a cut stream looks complete")
		s.ended, s.endedAt = true, w.link.Now()
	}
	return n > 0 || gap != nil
}

func (w *world) runUntil(limit time.Duration) {
	w.at(limit, func() {})
	if err := w.link.Run(limit); !errors.Is(err, linksim.ErrBusy) {
		require.NoError(w.t, err)
	}
	require.Equal(w.t, limit, w.link.Now(), "the engines are spinning")
}

// finish runs until all is quiet, and requires every stream to have ended and nothing to be left.
func (w *world) finish() {
	err := w.link.Run(12 * time.Hour)
	for i, apps := range w.pairs {
		for side, a := range apps {
			require.NotNil(w.t, a.conn, "connection %d, host %d", i, side)
			require.True(w.t, a.in.ended, "connection %d, host %d, %v: read %d of %d in %v: %v",
				i, side, a.conn.features, a.in.read, a.in.length, a.conn.State(), a.conn.Err())
			a.out.unconfirmed = a.conn.Unconfirmed()
		}
	}
	require.NoError(w.t, err)
	for _, e := range w.engines {
		requireEmpty(w.t, e)
	}
}

func requireEmpty(t testing.TB, e *Engine) {
	s := e.Stats()
	require.Zero(t, s.Connections+s.Contexts+s.Memory+len(e.conns)+e.timers.Len()+len(e.contexts.inbound), "%+v", s)
	require.Equal(t, e.sendPool.free, e.receivePool.free)
}

// checkInvariants recomputes what the engine keeps as running totals.
func checkInvariants(t testing.TB, e *Engine) {
	if (e.sendPool.used+e.receivePool.used)*pageSize > e.config.Memory || e.sendPool.free < 0 || e.receivePool.free < 0 {
		t.Fatal("the memory limit is passed")
	}
	for _, c := range e.Connections() {
		if c.phase != Established {
			continue
		}
		checkSender(t, c)
		checkReceiver(t, &c.rcv)
	}
}

func checkSender(t testing.TB, c *Conn) {
	pipe, waiting, at := int64(0), 0, c.snd.una
	for p := c.flight.head(); p != nil; p = c.flight.after(p) {
		if p.start != at || p.end <= at {
			t.Fatalf("piece %+v does not follow %d", *p, at)
		}
		at = p.end
		switch p.state {
		case flying:
			pipe += p.length()
		case lost:
			waiting++
		}
	}
	if pipe != c.flight.pipe || waiting != c.flight.lost || at != c.snd.nxt || c.snd.acked > c.snd.una {
		t.Fatalf("the sender's totals are wrong: %+v %+v", c.snd, c.flight)
	}
	if c.awaitsAnswer() != c.retry.running() {
		t.Fatalf("an answer is awaited: %t, but the retry timer runs: %t", c.awaitsAnswer(), c.retry.running())
	}
}

func checkReceiver(t testing.TB, r *receiveSpace) {
	missing, below := int64(0), r.nxt-1
	for i, h := range r.holes {
		inOrder := below < h.start && h.start < h.end && h.end < r.highest
		if !inOrder || i == 0 && h.start != r.nxt {
			t.Fatalf("holes %+v between %d and %d", r.holes, r.nxt, r.highest)
		}
		missing += h.end - h.start
		below = h.end
	}
	if missing != r.missing || !r.hasHoles() && r.highest != r.nxt {
		t.Fatalf("the receiver's totals are wrong: %+v", *r)
	}
}
