package serial

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/url"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

const testTimeout = 5 * time.Second

// fakePort has a peer at its far end. The tests that use it run on synctest's clock.
type fakePort struct {
	peer     peer
	deframer deframer
	spoil    func(f *frame) // changes each frame of the card
	reply    func([]byte) ([]byte, error)

	input  chan []byte
	unread []byte
	closed chan struct{}
}

func (p *fakePort) Write(b []byte) (int, error) {
	time.Sleep(time.Millisecond)
	out, err := p.reply(b)
	p.input <- out
	return len(b), err
}

func (p *fakePort) answer(b []byte) (out []byte, err error) {
	err = p.deframer.feed(b, func(heard frame) error {
		for _, f := range p.peer.hear(heard) {
			p.spoil(&f)
			out = appendFrame(out, f)
		}
		return nil
	})
	return out, err
}

func (p *fakePort) Read(b []byte) (int, error) {
	for len(p.unread) == 0 {
		select {
		case p.unread = <-p.input:
		case <-p.closed:
			return 0, io.EOF
		}
	}
	n := copy(b, p.unread)
	p.unread = p.unread[n:]
	return n, nil
}

func (p *fakePort) discard() {}

func (p *fakePort) Close() error {
	close(p.closed)
	return nil
}

func withFake(t *testing.T, name string, test func(*testing.T, *link, *fakePort)) {
	t.Run(name, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			p := &fakePort{input: make(chan []byte, 1000), closed: make(chan struct{}), spoil: func(*frame) {}}
			p.reply = p.answer
			l := newLink(p, options{path: "fake", baud: 9600, timeout: testTimeout})
			defer l.Close()
			test(t, l, p)
		})
	})
}

func sized(n int) transport.Request {
	return transport.Request{Request: block.Request{Data: make([]byte, n)}}
}

func TestOpeningSaysWhatIsWrong(t *testing.T) {
	for name, c := range map[string]struct {
		reply []byte
		want  error
		says  string
	}{
		"silence":       {nil, transport.ErrHung, "nothing came from fake"},
		"noise":         {randomOctets(seeded(1), 3000), transport.ErrHung, "built for 9600 baud"},
		"no zeros":      {bytes.Repeat([]byte{0xff}, 100_000), transport.ErrHung, "no frame"},
		"deaf to Hello": {appendFrame(nil, frame{}), transport.ErrHung, "has not started a session"},
		"newer framing": {appendSealed(nil, []byte{2, 0}), transport.ErrVersion, "version 2"},
	} {
		withFake(t, name, func(t *testing.T, l *link, p *fakePort) {
			p.reply = func([]byte) ([]byte, error) { return c.reply, nil }
			start := time.Now()
			err := l.Reset(t.Context())
			assert.ErrorIs(t, err, c.want)
			assert.ErrorContains(t, err, c.says)
			assert.LessOrEqual(t, time.Since(start), testTimeout)
		})
	}
	withFake(t, "loopback", func(t *testing.T, l *link, p *fakePort) {
		p.reply = func(b []byte) ([]byte, error) { return bytes.Clone(b), nil }
		assert.ErrorContains(t, l.Reset(t.Context()), "loopback")
	})
}

func TestNonsenseIsAnErrorAndNeverAnAnswer(t *testing.T) {
	made := uint8(0)
	for name, c := range map[string]struct {
		spoil func(*frame)
		want  error
		says  string
	}{
		"reset":           {func(f *frame) { f.session = 0 }, transport.ErrReset, ""},
		"another host":    {func(f *frame) { f.session ^= 1 }, transport.ErrReset, "another host"},
		"ack ahead":       {func(f *frame) { f.ack += 9 }, transport.ErrFault, "expects fragment"},
		"ack backwards":   {func(f *frame) { f.ack = 255 }, transport.ErrFault, "expects fragment"},
		"limit ahead":     {func(f *frame) { f.limit++ }, transport.ErrFault, "limit"},
		"limit backwards": {func(f *frame) { f.limit = f.ack }, transport.ErrFault, "limit"},
		"seq ahead":       {func(f *frame) { f.seq += 33 }, transport.ErrFault, "was expected"},
		"seq behind":      {func(f *frame) { f.seq -= 33 }, transport.ErrFault, "was expected"},
		"stamp":           {func(f *frame) { f.stamp += 100 }, transport.ErrFault, "never sent"},
		"short fragment":  {func(f *frame) { f.data = f.data[:len(f.data)/2] }, transport.ErrFault, "256 octets"},
		"early answer":    {func(f *frame) { f.flags, f.ack, f.limit = card.FrameData|card.FrameLast, 0, card.FrameWindow }, transport.ErrFault, "had not received"},
		"no answer":       {func(f *frame) { f.flags, f.seq = 0, 0 }, transport.ErrHung, "no progress"},
		"endless gap":     {func(f *frame) { f.seq = 5 }, transport.ErrHung, "no progress"},
		"endless answer": {func(f *frame) {
			f.flags, f.seq, f.data = card.FrameData, made, make([]byte, card.MaxFragment)
			made++
		}, transport.ErrFault, "more than 65535"},
	} {
		withFake(t, name, func(t *testing.T, l *link, p *fakePort) {
			require.NoError(t, l.Reset(t.Context()))
			time.Sleep(time.Second)
			p.spoil = c.spoil
			answers, err := exchange(t.Context(), l, sized(1500))
			assert.ErrorIs(t, err, c.want)
			assert.ErrorContains(t, err, c.says)
			assert.Empty(t, answers)

			time.Sleep(time.Second)
			synctest.Wait()
			p.spoil = func(*frame) {}
			require.NoError(t, l.Reset(t.Context()))
			answers, err = exchange(t.Context(), l, sized(3))
			require.NoError(t, err)
			assert.Equal(t, []answer{{status.OK, "\x00\x00\x00"}}, answers)
		})
	}
}

func TestMisbehavingCards(t *testing.T) {
	withFake(t, "an answer that nobody asked for", func(t *testing.T, l *link, p *fakePort) {
		require.NoError(t, l.Reset(t.Context()))
		p.input <- appendFrame(nil, p.peer.report(frame{flags: card.FrameData | card.FrameLast}))
		answers, err := exchange(t.Context(), l, sized(1))
		assert.ErrorIs(t, err, transport.ErrFault)
		assert.Empty(t, answers)
	})
	withFake(t, "takes requests for ever", func(t *testing.T, l *link, p *fakePort) {
		p.spoil = func(f *frame) { f.flags, f.seq, p.peer.next, p.peer.made = 0, 0, 0, 0 }
		require.NoError(t, l.Reset(t.Context()))
		asked := 0
		err := l.Exchange(t.Context(), func() (transport.Request, bool) { asked++; return sized(1), true }, nil)
		assert.ErrorIs(t, err, transport.ErrHung)
		assert.Equal(t, maxInFlight, asked)
	})
	withFake(t, "a register of the wrong size", func(t *testing.T, l *link, _ *fakePort) {
		require.NoError(t, l.Reset(t.Context()))
		_, err := l.Register(t.Context(), card.RegIdentity)
		assert.ErrorIs(t, err, transport.ErrFault)
	})
	withFake(t, "a write fails", func(t *testing.T, l *link, p *fakePort) {
		p.reply = func([]byte) ([]byte, error) { return nil, errors.New("unplugged") }
		assert.ErrorIs(t, l.Reset(t.Context()), transport.ErrGone)
		assert.ErrorContains(t, l.Reset(t.Context()), "unplugged")
	})
	withFake(t, "a write never ends", func(t *testing.T, l *link, p *fakePort) {
		release := make(chan struct{})
		p.reply = func([]byte) ([]byte, error) { <-release; return nil, nil }
		start := time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.ErrorIs(t, l.Reset(ctx), context.DeadlineExceeded)
		assert.ErrorIs(t, l.Reset(t.Context()), transport.ErrHung)
		assert.NoError(t, l.Close())
		assert.Equal(t, time.Second+testTimeout+closeGrace, time.Since(start))
		close(release)
		<-p.closed
	})
}

func TestExchange(t *testing.T) {
	withFake(t, "the longest packet comes back", func(t *testing.T, l *link, _ *fakePort) {
		require.NoError(t, l.Reset(t.Context()))
		r := transport.Request{Request: block.Request{Data: randomOctets(seeded(1), ip.MaxPacket)}}
		answers, err := exchange(t.Context(), l, r)
		require.NoError(t, err)
		assert.Equal(t, []answer{{status.OK, string(r.Data)}}, answers)

		_, err = exchange(t.Context(), l, sized(ip.MaxPacket+1))
		assert.ErrorContains(t, err, "over the limit of 65535")
	})
	withFake(t, "a response ends before its request", func(t *testing.T, l *link, p *fakePort) {
		require.NoError(t, l.Reset(t.Context()))
		time.Sleep(time.Second)
		p.spoil = func(f *frame) {
			p.peer.next, p.peer.made = 1, 1 // the peer has sent that response, and no other
			f.flags, f.seq, f.data = card.FrameData|card.FrameLast, 0, nil
		}
		answers, err := exchange(t.Context(), l, sized(30_000))
		require.NoError(t, err)
		assert.Len(t, answers, 1)
		assert.Equal(t, 1, p.peer.requests, "the card got the rest of it")
	})
	withFake(t, "an error carries no data", func(t *testing.T, l *link, p *fakePort) {
		p.spoil = func(f *frame) { f.label = uint8(status.TooLong) }
		require.NoError(t, l.Reset(t.Context()))
		answers, err := exchange(t.Context(), l, sized(600))
		require.NoError(t, err)
		assert.Equal(t, []answer{{status: status.TooLong}}, answers)
	})
	withFake(t, "a slow caller adds a request for each answer", func(t *testing.T, l *link, _ *fakePort) {
		require.NoError(t, l.Reset(t.Context()))
		asked, answered := 0, 0
		require.NoError(t, l.Exchange(t.Context(), func() (transport.Request, bool) {
			if asked > answered || asked == 5 {
				return transport.Request{}, false
			}
			asked++
			return sized(1), true
		}, func(status.Status, []byte) {
			time.Sleep(2 * testTimeout)
			answered++
		}))
		assert.Equal(t, 5, answered)
	})
	withFake(t, "the host stalls while it waits", func(t *testing.T, l *link, _ *fakePort) {
		require.NoError(t, l.Reset(t.Context()))
		next, answered := source([]transport.Request{sized(1)}), 0
		require.NoError(t, l.Exchange(t.Context(), func() (transport.Request, bool) {
			time.Sleep(2 * testTimeout)
			return next()
		}, func(status.Status, []byte) { answered++ }))
		assert.Equal(t, 1, answered)
	})
	withFake(t, "the line is cut for most of the time limit", func(t *testing.T, l *link, p *fakePort) {
		mended := time.Now().Add(testTimeout * 9 / 10)
		p.reply = func(b []byte) ([]byte, error) {
			if p.peer.requests > 0 && time.Now().Before(mended) {
				return nil, nil
			}
			return p.answer(b)
		}
		require.NoError(t, l.Reset(t.Context()))
		answers, err := exchange(t.Context(), l, slices.Repeat([]transport.Request{sized(700)}, 40)...)
		require.NoError(t, err)
		assert.Len(t, answers, 40)
		assert.Equal(t, 40, p.peer.requests)
		assert.Positive(t, l.session.sender.resent)
	})
}

func TestOptions(t *testing.T) {
	parse := func(uri string) (options, error) {
		u, err := url.Parse(uri)
		require.NoError(t, err)
		return parseOptions(u)
	}
	for uri, want := range map[string]options{
		"serial:/dev/ttyUSB0":                 {"/dev/ttyUSB0", 3_000_000, 5 * time.Second},
		"serial:///dev/a%20b?baud=9600":       {"/dev/a b", 9600, 40 * time.Second},
		"serial:COM3?baud=115.2k&timeout=1s":  {"COM3", 115200, time.Second},
		"serial:COM3?timeout=250ms&baud=1200": {"COM3", 1200, 250 * time.Millisecond},
	} {
		got, err := parse(uri)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	for uri, says := range map[string]string{
		"serial:": "named like", "serial://dev/ttyUSB0": "named like", "serial:/p?parity=odd": `unknown option "parity"`,
		"serial:/p?baud=0": "option baud: ", "serial:/p?baud=fast": "option baud: ", "serial:/p?baud=4294967297": "option baud: ",
		"serial:/p?timeout=5": "option timeout: ", "serial:/p?timeout=-1s": "option timeout: ",
		"serial:/p?baud=1&baud=2": "more than once", "serial:/p?baud=%zz": "cannot read the options",
	} {
		_, err := parse(uri)
		assert.ErrorContains(t, err, says, uri)
	}
}
