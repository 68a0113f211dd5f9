package engine

import (
	"errors"
	"math/rand/v2"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// Table 3-1, note 2.
func TestEachDirectionOfCompressionIsSettledByItself(t *testing.T) {
	for _, c := range []struct {
		dialect      compress.Dialect
		peer, answer scps.Capabilities
		want         Features
		sentID       byte
	}{
		{compress.CCSDS, scps.Capabilities{}, scps.Capabilities{}, 0, 0},
		{compress.CCSDS, scps.Capabilities{ID: 9}, scps.Capabilities{Bits: 0x10}, Decompression, 0},
		{compress.CCSDS, scps.Capabilities{Bits: 0x10}, scps.Capabilities{Bits: 0x10, ID: 1}, Compression, 1},
		{compress.CCSDS, scps.Capabilities{Bits: 0x10, ID: 9}, scps.Capabilities{Bits: 0x10, ID: 1}, Compression | Decompression, 1},
		{compress.IPEP, scps.Capabilities{ID: 9}, scps.Capabilities{}, 0, 0},
		{compress.IPEP, scps.Capabilities{Bits: 0x10, ID: 9}, scps.Capabilities{Bits: 0x10, ID: 1}, Compression | Decompression, 9},
	} {
		r := newRig(t, Config{}, Route{Offer: Compression, Dialect: c.dialect})
		answer := r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: c.peer.Append(nil)})
		assert.Equal(t, c.answer.Append(nil), options(answer, 20))
		assert.Equal(t, c.want|SCPS, r.c.Info().Features)
		r.write(1)
		s := r.one()
		compressed := s.protocol == ip.Compressed
		assert.Equal(t, c.sentID != 0, compressed)
		if compressed {
			assert.Equal(t, c.sentID, s.data[0])
		}
	}
}

func TestCompressedHeadersWithNumbersLeftOut(t *testing.T) {
	r := opened(t, Route{Offer: Compression}, Options{}, []byte{20, 4, 0x10, 9})
	in := func(h scps.Compressed, data string) {
		require.NoError(t, r.e.Receive(r.now, wrap(r.remote.Addr(), r.own.Addr(), 0, ip.Compressed, append(h.Append(nil), data...))))
	}
	r.send(2)
	in(scps.Compressed{ID: 9, Bits: scps.BitS, Seq: peerBase}, "abc")
	in(scps.Compressed{ID: 9, Bits: scps.BitA, Ack: r.base + 1000, Window: 5000}, "")
	assert.Equal(t, 1000, r.c.Info().Unacknowledged, "the context's sequence number is stale, and is not held against it")
	in(scps.Compressed{ID: 8, Bits: scps.BitS, Seq: peerBase + 3}, "x")
	got, _ := r.read()
	assert.Equal(t, "abc", string(got))
	s := r.e.Stats()
	assert.Equal(t, []uint64{2, 3, 1}, []uint64{s.HeadersSent, s.HeadersReceived, s.HeadersFailed})

	r.out()
	var protocols []uint8
	for len(protocols) < 4 {
		_, all := r.next()
		protocols = append(protocols, all[0].protocol)
	}
	assert.Equal(t, []uint8{ip.Compressed, ip.TCP, ip.TCP, ip.TCP}, protocols, "an ACK, then three timeouts")
}

func TestARestartedPeerResetsACompressedConnection(t *testing.T) {
	w := symmetric(t, Config{}, geoRoute, linksim.Channel{Delay: 300 * ms})
	apps := w.connect(0, [2]Options{}, &stream{length: 1 << 50}, &stream{})
	w.at(3*time.Second, func() { *w.engines[1] = *newEngine(t, 2, w.hosts[1], w.hosts[0], Config{}, geoRoute) })
	w.runUntil(8 * time.Second)
	assert.ErrorIs(t, apps[0].conn.Err(), ErrReset)
}

func TestConnectionsPastTheContextsGoUncompressed(t *testing.T) {
	w := newWorld(t, 1, hosts4, [2]Config{{Contexts: 3}, {Contexts: 2}}, [2]Route{geoRoute, geoRoute}, [2]linksim.Channel{{Delay: ms}, {Delay: ms}})
	for _, at := range []time.Duration{0, 0, 0, 0, time.Minute} {
		w.connect(at, [2]Options{}, &stream{length: 10_000}, &stream{length: 10_000})
	}
	w.finish()
	for i, want := range []bool{true, true, false, false, true} {
		assert.Equal(t, want, w.pairs[i][0].conn.has(Compression), i)
	}
}

func TestAConnectionIDRestsBeforeItIsUsedAgain(t *testing.T) {
	r := newRig(t, Config{}, Route{Offer: Compression})
	r.own = netip.AddrPort{}
	id := func() byte {
		defer func() { r.c.Abort(); r.e.Ready() }()
		return options(r.dial(Options{}), 20)[3]
	}
	for want := 1; want <= 255; want++ {
		require.EqualValues(t, want, id())
	}
	assert.Zero(t, id())
	r.now += 30 * time.Second
	r.e.Advance(r.now)
	assert.NotZero(t, id())
}

// faulty spoils one answer.
type faulty struct {
	Device
	left   int
	spoil  func(out []byte, s status.Status) ([]byte, status.Status, error)
	struck *block.Block
}

func (f *faulty) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	out, s, err := f.Device.Process(b, nil, r)
	f.left--
	if f.left == 0 {
		f.struck = b
		out, s, err = f.spoil(out, s)
	}
	return append(dst, out...), s, err
}

// tolerant carries on after a device's fault, as a gateway would.
type tolerant struct {
	*Engine
	faults int
}

func (e *tolerant) note(err error) {
	if errors.Is(err, ErrDevice) {
		e.faults++
	}
}

func (e *tolerant) Receive(now time.Duration, p []byte) error {
	e.note(e.Engine.Receive(now, p))
	return nil
}

func (e *tolerant) Transmit(now time.Duration, dst []byte) ([]byte, error) {
	out, err := e.Engine.Transmit(now, dst)
	e.note(err)
	if err != nil {
		return e.Engine.Transmit(now, dst)
	}
	return out, nil
}

// The world's readers fail on any wrong octet, and on an end that comes too soon.
func TestAFaultyDeviceResetsConnectionsAndNeverAltersData(t *testing.T) {
	random, struck := rand.New(rand.NewPCG(1, 3)), map[*block.Block]bool{}
	for seed := range uint64(600) {
		model, err := NewModel(block.DefaultParams())
		require.NoError(t, err)
		device := &faulty{Device: model, left: 1 + random.IntN(80), spoil: func(out []byte, s status.Status) ([]byte, status.Status, error) {
			switch {
			case seed%4 == 0:
				return nil, 0, errors.New("the card is gone")
			case seed%4 == 1 || len(out) == 0:
				return out, status.BadSlot, nil
			case seed%4 == 2 || len(out) < 100:
				return out[:len(out)-1], s, nil
			}
			out[len(out)-1-random.IntN(20)] ^= 0x10
			return out, s, nil
		}}
		link := linksim.Channel{Delay: ms, Loss: 0.1}
		w := newWorld(t, seed, hosts4, [2]Config{{}, {Device: device}}, [2]Route{geoRoute, geoRoute}, [2]linksim.Channel{})
		node := &tolerant{Engine: w.engines[1]}
		w.link, err = linksim.New(seed, [2]linksim.Node{w.engines[0], node}, [2]linksim.Channel{link, link})
		require.NoError(t, err)
		w.link.Step = w.step
		o := Options{KeepAlive: time.Second}
		first := w.connect(0, [2]Options{o, o}, &stream{length: 50_000}, &stream{length: 50_000})
		later := w.connect(10*time.Minute, [2]Options{o, o}, &stream{length: 5000}, &stream{length: 5000})
		require.NoError(t, w.link.Run(time.Hour))

		require.Equal(t, 1, node.faults, "seed %d: %s", seed, device.struck.Name)
		require.True(t, first[0].in.ended || first[0].conn.Err() != nil, "seed %d", seed)
		require.True(t, later[0].in.ended && later[1].in.ended, "seed %d", seed)
		requireEmpty(t, w.engines[1])
		struck[device.struck] = true
	}
	assert.Len(t, struck, len(Blocks(offerable)))
}
