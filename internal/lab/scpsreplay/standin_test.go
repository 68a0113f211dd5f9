package scpsreplay

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/scps/engine"
	"github.com/perigee-hdl/perigee/model/status"
)

// everything is more than MITRE has, so that the handshake has something to decline.
const everything = engine.SNACK | engine.LongSNACK | engine.SACK | engine.Timestamps | engine.ECN | engine.Compression

// standIn is an engine in the place of one end of a recording.
type standIn struct {
	*engine.Engine
	t        *testing.T
	now      time.Duration
	replaced segment // the SYN of the end that it stands in for
	syn      segment // its own
	stamp    uint32  // its latest

	compressedIn, compressedOut uint64
}

func newStandIn(t *testing.T, r recording, replaced, peer segment) *standIn {
	t.Helper()
	device, err := engine.NewModel(block.DefaultParams())
	require.NoError(t, err)
	e, err := engine.New(engine.Config{
		Device: device, Seed: [32]byte{1}, Addresses: []netip.Addr{origin(replaced).Addr()}, Contexts: 1,
		Routes: []engine.Route{{
			Prefix: netip.PrefixFrom(origin(peer).Addr(), 32), Offer: everything, Dialect: compress.MITRE, MTU: r.mtu,
			// A recording cannot react, so no congestion window, rate or timeout may decide what is sent.
			Congestion: engine.RateControl, Rate: 10e9, RTO: time.Minute,
		}},
	})
	require.NoError(t, err)
	return &standIn{Engine: e, t: t, replaced: replaced}
}

func (e *standIn) wait(until time.Duration) {
	e.now = max(e.now, until)
	e.Advance(e.now)
}

// play gives the engine a recorded packet, which it must accept.
func (e *standIn) play(s segment) {
	e.t.Helper()
	e.wait(s.at)
	require.NoError(e.t, e.Receive(e.now, e.translate(s)))
	if s.compressed() {
		e.compressedIn++
	}
	require.Zero(e.t, e.Stats().InErrs+e.Stats().Foreign, "frame %d was dropped", s.frame)
}

// translate fits the ACK number and the echoed timestamp to the engine, and writes s.stamp. The
// connection ID stays, since in this dialect each end sends its own.
func (e *standIn) translate(s segment) []byte {
	e.t.Helper()
	if !s.hasAck && s.syn {
		return s.packet
	}
	p := slices.Clone(s.packet)
	ack := s.ack - e.replaced.seq + e.syn.seq
	if s.compressed() {
		var h scps.Compressed
		require.NoError(e.t, h.Parse(s.packet.Payload()))
		h.Ack, h.TSVal, h.TSEcr = ack, s.stamp, e.stamp // Append leaves out what h.Bits does
		copy(p.Payload(), h.Append(nil))
	} else {
		var h scps.TCP
		require.NoError(e.t, h.Parse(p.Payload()))
		for o, rest, _ := scps.NextOption(h.Options); o != nil; o, rest, _ = scps.NextOption(rest) {
			if o[0] == scps.KindTimestamps {
				binary.BigEndian.PutUint32(o[2:], s.stamp)
				binary.BigEndian.PutUint32(o[6:], e.stamp)
			}
		}
		h.Ack = ack
		copy(p.Payload(), h.Append(nil))
	}
	require.Equal(e.t, status.OK, checksum.Fill(p, true))
	return p
}

// drain returns all that the engine has to send.
func (e *standIn) drain() (sent []segment) {
	e.t.Helper()
	for {
		packet, err := e.Transmit(e.now, nil)
		require.NoError(e.t, err)
		if len(packet) == 0 {
			return sent
		}
		require.Less(e.t, len(sent), 1000, "the engine does not stop sending")
		s := parse(e.t, packet)
		require.True(e.t, checksum.SegmentValid(s.packet, ip.TCP), "MITRE sums both forms of header with protocol 6")
		e.stamp = s.stamp
		if s.syn {
			e.syn = s
		}
		if s.compressed() {
			e.compressedOut++
			require.Equal(e.t, e.syn.capabilities.ID, s.packet.Payload()[0], "the connection ID")
		}
		sent = append(sent, s)
	}
}

// checkEnd is for when the recording has run out.
func (e *standIn) checkEnd(r recording, c *engine.Conn, want engine.State) {
	e.t.Helper()
	assert.Equal(e.t, want.String(), c.State().String())
	assert.NoError(e.t, c.Err())
	assert.Zero(e.t, e.Stats().OutRsts)
	assert.Equal(e.t, e.compressedIn, e.Stats().HeadersReceived)
	assert.Equal(e.t, r.features&compressed != 0, e.compressedOut > 0, "whether the engine compressed")
}
