//go:build unix

package serial

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"net/url"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/internal/hw/serialsim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

// Each block slows the simulation, and each card costs a build.
var (
	small         = block.Params{Contexts: 4, Ranges: 4}
	statefulCard  = serialsim.Config{Blocks: []*block.Block{block.SNACK}, Params: small}
	streamingCard = serialsim.Config{Blocks: []*block.Block{block.Checksum, block.IPChecksum, block.SDNVDecode}, Params: small}
	fractionCard  = serialsim.Config{Blocks: []*block.Block{block.Checksum}, Params: small, ClockHz: 50_000_000}
)

// bench is the real transport, on a pseudo-terminal, with the RTL behind it.
type bench struct {
	*link
	t      *testing.T
	rtl    *serialsim.Card
	models map[uint8]*block.Model
}

func startRTL(t *testing.T, config serialsim.Config) *serialsim.Card {
	t.Helper()
	rtl, err := serialsim.Start(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, rtl.Close()) })
	return rtl
}

func open(t *testing.T, uri string) (*link, error) {
	t.Helper()
	u, err := url.Parse(uri)
	require.NoError(t, err)
	opened, err := Open(t.Context(), u)
	if err != nil {
		return nil, err
	}
	t.Cleanup(func() { assert.NoError(t, opened.Close()) })
	return opened.(*link), nil
}

func newBench(t *testing.T, config serialsim.Config) *bench {
	t.Helper()
	b := &bench{t: t, rtl: startRTL(t, config), models: map[uint8]*block.Model{}}
	var err error
	for _, built := range config.Blocks {
		b.models[built.ID], err = built.New(config.Params)
		require.NoError(t, err)
	}
	b.link, err = open(t, "serial:"+b.rtl.Path()+"?timeout=1m")
	require.NoError(t, err)
	return b
}

// check sends the requests as one batch, and compares each answer with the model's.
func (b *bench) check(requests ...transport.Request) []answer {
	b.t.Helper()
	answers, err := exchange(b.t.Context(), b, requests...)
	require.NoError(b.t, err)
	require.Len(b.t, answers, len(requests))
	for i, r := range requests {
		data, s := b.models[r.Block].Process(nil, r.Request)
		require.Equal(b.t, answer{s, string(data)}, answers[i], "request %d", i)
	}
	return answers
}

func (b *bench) register(r card.Register) int {
	b.t.Helper()
	value, err := b.Register(b.t.Context(), r)
	require.NoError(b.t, err)
	return int(value)
}

func (b *bench) counts() serialsim.Counts {
	b.t.Helper()
	n, err := b.rtl.Counts()
	require.NoError(b.t, err)
	return n
}

func (b *bench) requireNothingLost() {
	b.t.Helper()
	require.Zero(b.t, b.session.sender.resent, "fragments sent again")
	require.Zero(b.t, b.register(card.RegBadFrames), "bad frames")
	require.Zero(b.t, b.register(card.RegRewinds), "rewinds")
}

func sum(data []byte) transport.Request {
	return transport.Request{Block: block.Checksum.ID, Request: block.Request{Data: data}}
}

// fill returns a request that comes back whole: a UDP packet whose checksums are due.
func fill(packet []byte) transport.Request {
	copy(packet, "\x45\x00..\x00\x01\x00\x00\x40\x11..\x0a\x00\x00\x01\x0a\x00\x00\x02")
	binary.BigEndian.PutUint16(packet[2:], uint16(len(packet)))
	binary.BigEndian.PutUint16(packet[24:], uint16(len(packet)-20))
	return transport.Request{Block: block.IPChecksum.ID, Request: block.Request{Op: block.OpFill, Data: packet}}
}

// expand returns a request whose response is eight times as long.
func expand(r *rand.Rand, values int) transport.Request {
	data := randomOctets(r, values)
	for i := range data {
		data[i] &= 0x7f
	}
	return transport.Request{Block: block.SDNVDecode.ID, Request: block.Request{Data: data}}
}

// statefulRequests keeps contexts' ACK numbers moving, so that a lost request shows
// in later answers. A repeated open takes one back, and a repeated close fails.
func statefulRequests(r *rand.Rand, n int) []transport.Request {
	next := make([]uint32, small.Contexts)
	isOpen := make([]bool, small.Contexts)
	requests := make([]transport.Request, n)
	for i := range requests {
		slot := uint16(r.IntN(small.Contexts))
		var request block.Request
		choice := r.IntN(10)
		switch {
		case !isOpen[slot]:
			next[slot], isOpen[slot] = r.Uint32(), true
			request = block.SNACKOpen(slot, next[slot], 100)
		case choice == 0:
			request, isOpen[slot] = block.Request{Op: block.OpClose, Arg: slot}, false
		case choice == 1:
			request = block.SNACKReport(slot, r.IntN(2) == 0, 40)
		case choice == 2:
			request = block.SNACKSegment(slot, snack.Range{Start: next[slot] + 2000, End: next[slot] + 2100})
		default:
			start := next[slot]
			next[slot] += 1 + r.Uint32N(1000)
			request = block.SNACKSegment(slot, snack.Range{Start: start, End: next[slot]})
		}
		requests[i] = transport.Request{Block: block.SNACK.ID, Request: request}
	}
	return requests
}

func TestRTLTakesEachRequestOnceOnAFaultyLine(t *testing.T) {
	const requests = 10_000
	b := newBench(t, statefulCard)
	require.NoError(t, b.rtl.SetFaults(serialsim.EveryFault(25_000), serialsim.EveryFault(25_000)))
	b.check(statefulRequests(seeded(1), requests)...)

	assert.Equal(t, requests, b.register(card.RegRequests))
	n, bad, rewinds := b.counts(), b.register(card.RegBadFrames), b.register(card.RegRewinds)
	t.Logf("%+v; %d bad frames, %d fragments sent again, %d rewinds", n, bad, b.session.sender.resent, rewinds)
	for _, count := range []int{int(n.ToCard.Faults), int(n.ToHost.Faults), bad, rewinds, b.session.sender.resent} {
		assert.Greater(t, count, 20)
	}
}

func TestRTLSurvivesEachKindOfFault(t *testing.T) {
	const oneIn = 150
	for name, faults := range map[string]serialsim.Faults{
		"lose": {Lose: oneIn}, "damage": {Damage: oneIn}, "insert": {Insert: oneIn}, "burst": {Burst: oneIn}, "glitch": {Glitch: oneIn},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, statefulCard)
			require.NoError(t, b.rtl.SetFaults(faults, faults))
			require.NoError(t, b.Reset(t.Context()))
			for batch := range slices.Chunk(statefulRequests(seeded(2), 100), 5) {
				b.check(batch...)
			}
			assert.Equal(t, 100, b.register(card.RegRequests))
			assert.Positive(t, b.session.sender.resent)
			assert.Positive(t, b.register(card.RegRewinds))
		})
	}
}

func TestRTLJoinsFragmentsOnAFaultyLine(t *testing.T) {
	b, r := newBench(t, streamingCard), seeded(3)
	require.NoError(t, b.rtl.SetFaults(serialsim.EveryFault(15_000), serialsim.EveryFault(15_000)))
	for range 4 {
		b.check(fill(randomOctets(r, 1500)), expand(r, 200), sum(randomOctets(r, 1024)))
	}
	assert.Equal(t, 12, b.register(card.RegRequests))
	assert.Positive(t, b.session.sender.resent)
	assert.Positive(t, b.register(card.RegRewinds))
}

// The figure is of every clock from the first request to the last response. A busy
// machine hardly changes it: a window of frames lasts 680,000 clocks, and the clock
// stops once the line is idle. That would also hide a host that waited for each
// answer, so a host's delay is put in as clocks: 2 ms at 3 Mbaud.
func TestRTLLineIsKeptBusy(t *testing.T) {
	const packets, size, clocksPerBit, latency = 40, 1500, 4, 24_000
	r := seeded(4)
	for name, request := range map[string]func() transport.Request{
		"one way": func() transport.Request { return sum(randomOctets(r, size)) },
		// COBS adds most to data without zeros.
		"both ways, no zeros": func() transport.Request { return fill(bytes.Repeat([]byte{0xff}, size)) },
	} {
		t.Run(name, func(t *testing.T) {
			config := streamingCard
			config.Latency = latency
			b := newBench(t, config)
			batch := make([]transport.Request, packets)
			for i := range batch {
				batch[i] = request()
			}
			before := b.counts()
			answers := b.check(batch...)
			used := float64(packets*size*bitsPerOctet*clocksPerBit) / float64(b.counts().Clocks-before.Clocks)
			t.Logf("%.1f%% of the line", 100*used)
			assert.GreaterOrEqual(t, used, 0.85)
			assert.Equal(t, status.OK, answers[0].status)
			b.requireNothingLost()
		})
	}
}

func TestRTLToleratesASkewedHost(t *testing.T) {
	for _, config := range []serialsim.Config{fractionCard, statefulCard} {
		for _, config.Skew = range []float64{-0.02, 0, 0.02} {
			b, r := newBench(t, config), seeded(5)
			if config.Blocks[0] == block.SNACK {
				b.check(statefulRequests(r, 40)...)
			} else {
				b.check(sum(randomOctets(r, 700)), sum(make([]byte, 100)), sum(bytes.Repeat([]byte{0xff, 0x55}, 50)))
			}
			b.requireNothingLost()
		}
	}
}

func TestRTLAtTheWrongBaudIsReported(t *testing.T) {
	config := fractionCard
	config.Skew = -0.33
	_, err := open(t, "serial:"+startRTL(t, config).Path()+"?baud=2000000&timeout=200ms")
	assert.ErrorIs(t, err, transport.ErrHung)
	assert.ErrorContains(t, err, "built for 2000000 baud")
}

func TestRTLCarriesEveryLength(t *testing.T) {
	b, r := newBench(t, streamingCard), seeded(6)
	var requests []transport.Request
	for _, n := range []int{0, 1, 7, 8, 9, 237, 238, 239, 511, 512, 513, 1024} {
		requests = append(requests, sum(bytes.Repeat([]byte{0xa5}, n)))
		if n >= 28 {
			requests = append(requests, fill(randomOctets(r, n)))
		}
	}
	b.check(append(requests, expand(r, 0), sum(make([]byte, 600)))...)
	b.requireNothingLost()
}

// tappedPort watches the card's frames go by.
type tappedPort struct {
	port
	deframer  deframer
	sawNoRoom atomic.Bool
}

func (p *tappedPort) Read(b []byte) (int, error) {
	n, err := p.port.Read(b)
	return n, errors.Join(err, p.deframer.feed(b[:n], func(f frame) error {
		p.sawNoRoom.CompareAndSwap(false, f.ack == f.limit)
		return nil
	}))
}

// The long response holds up the core for longer than the long request takes to
// fill the card's slots.
func TestRTLStopsTheHostWhileItsCoreIsStalled(t *testing.T) {
	b, r := newBench(t, streamingCard), seeded(7)
	requests := []transport.Request{expand(r, block.MaxValues), sum(randomOctets(r, ip.MaxPacket)), sum(nil)}
	tap := new(tappedPort)
	require.NoError(t, b.Close())
	var err error
	tap.port, err = openPort(b.path, b.baud)
	require.NoError(t, err)
	b.link = newLink(tap, b.options)
	defer b.Close()
	require.NoError(t, b.Reset(t.Context()))

	b.check(requests...)
	assert.True(t, tap.sawNoRoom.Load())
	b.requireNothingLost()
}

func TestRTLRegisters(t *testing.T) {
	b := newBench(t, streamingCard)
	b.check(sum(make([]byte, 17)), fill(make([]byte, 28)))
	answers, err := exchange(t.Context(), b, transport.Request{Block: block.SNACK.ID, Request: block.SNACKOpen(0, 0, 1)})
	require.NoError(t, err)
	assert.Equal(t, []answer{{status: status.BadOperation}}, answers)

	var reads []transport.Request
	var want []answer
	for r, value := range map[card.Register]uint32{
		card.RegIdentity: card.Identity, card.RegVersion: card.Version, card.RegBlocks: 0b1011, card.RegContexts: 4,
		card.RegToken: b.session.id, card.RegRequests: 2, card.RegRequestBeats: 7, card.RegResponseBeats: 5,
		card.RegControl: 0, 0x1000: 0,
	} {
		reads = append(reads, transport.Request{Block: card.RegisterBlock, Request: block.Request{Arg: uint16(r)}})
		want = append(want, answer{data: string(binary.LittleEndian.AppendUint32(nil, value))})
	}
	answers, err = exchange(t.Context(), b, reads...)
	require.NoError(t, err)
	assert.Equal(t, want, answers)
}

func TestRTLResetIsNoticedAndRecoveredFrom(t *testing.T) {
	b, r := newBench(t, statefulCard), seeded(8)
	for _, midway := range []bool{false, true} {
		b.check(statefulRequests(r, 20)...)
		pull := func(status.Status, []byte) { require.NoError(t, b.rtl.Reset()) }
		if !midway {
			pull(status.OK, nil)
		}
		require.ErrorIs(t, b.Exchange(t.Context(), source(statefulRequests(r, 200)), pull), transport.ErrReset)

		require.NoError(t, b.Reset(t.Context()))
		b.models[block.SNACK.ID].Reset()
		assert.Zero(t, b.register(card.RegRequests))
		answers := b.check(transport.Request{Block: block.SNACK.ID, Request: block.SNACKReport(0, false, 40)})
		assert.Equal(t, status.NoContext, answers[0].status)
	}
}

func TestRTLIsResetInTheMiddleOfPackets(t *testing.T) {
	b, r := newBench(t, streamingCard), seeded(9)
	for range 3 {
		ctx, cancel := context.WithCancel(t.Context())
		batch := []transport.Request{sum(nil), expand(r, 600), fill(randomOctets(r, 9000)), sum(randomOctets(r, 30_000))}
		answered := 0
		require.Error(t, b.Exchange(ctx, source(batch), func(status.Status, []byte) {
			answered++
			if answered == 2 {
				cancel()
			}
		}))
		cancel()
		require.NoError(t, b.Reset(t.Context()))
		b.check(fill(randomOctets(r, 600)))
		assert.Equal(t, 1, b.register(card.RegRequests))
	}
}

func TestRTLVanishes(t *testing.T) {
	b := newBench(t, statefulCard)
	err := b.Exchange(t.Context(), source(statefulRequests(seeded(10), 5000)), func(status.Status, []byte) {
		require.NoError(t, b.rtl.Close())
	})
	assert.ErrorIs(t, err, transport.ErrGone)
	assert.ErrorIs(t, b.Reset(t.Context()), transport.ErrGone)
}

func TestRTLServesOneClientAtATime(t *testing.T) {
	b := newBench(t, statefulCard)
	b.check(statefulRequests(seeded(11), 10)...)
	_, err := open(t, "serial:"+b.rtl.Path())
	require.ErrorIs(t, err, errBusy)
	assert.Equal(t, 10, b.register(card.RegRequests))

	require.NoError(t, b.Close())
	b.link, err = open(t, "serial:"+b.rtl.Path()+"?timeout=1m")
	require.NoError(t, err)
	assert.Zero(t, b.register(card.RegRequests))
}
