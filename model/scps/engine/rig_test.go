package engine

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	peerBase = 0xffff_f000 // the sequence number of the peer's first octet, which soon wraps
	rigRTT   = 100 * ms
	rigUnit  = 1000
)

// Options for the peer's SYN.
var (
	withMSS    = []byte{2, 4, rigUnit >> 8, rigUnit & 0xff}
	withScale  = []byte{3, 3, 4}
	withSACK   = []byte{4, 2}
	withSNACK  = []byte{20, 4, 0x40, 0}
	withBETS   = []byte{20, 4, 0xc0, 0}
	withRecord = []byte{22, 2}
)

func stamp(value, echo uint32) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32([]byte{8, 10}, value), echo)
}

func shortSNACK(offset, size byte) []byte { return []byte{21, 6, 0, offset, 0, size} }

// seg is a segment with its numbers as offsets in the two streams.
type seg struct {
	flags    uint8 // in, ACK is added unless it is a SYN or an RST
	seq, ack int64
	length   int
	window   int // in, zero means 60,000 and negative means zero
	options  []byte
	class    uint8
	data     []byte // in, the stream's content if nil
	protocol uint8  // out
}

// rig is one engine, whose peer is played by the test.
type rig struct {
	*testing.T
	e           *Engine
	c           *Conn
	now         time.Duration
	own, remote netip.AddrPort
	base        uint32
}

func newRig(t *testing.T, c Config, r Route) *rig {
	return &rig{
		T: t, e: newEngine(t, 1, hosts4[0], hosts4[1], c, r),
		own: netip.AddrPortFrom(hosts4[0], 80), remote: netip.AddrPortFrom(hosts4[1], 4000),
	}
}

// opened returns a rig whose peer has connected with these options, and an MSS of rigUnit.
func opened(t *testing.T, route Route, o Options, options ...[]byte) *rig {
	r := newRig(t, Config{}, route)
	r.accept(o, seg{flags: scps.SYN | scps.ECE | scps.CWR, seq: -1, options: slices.Concat(append(options, withMSS)...)})
	return r
}

func (r *rig) accept(o Options, syn seg) (answer seg) {
	r.in(syn)
	r.c = r.e.Ready()
	require.NoError(r, r.c.Accept(o))
	answer = r.out()[0]
	r.now += rigRTT
	r.in(seg{})
	require.Equal(r, Established, r.c.State())
	require.Same(r, r.c, r.e.Ready())
	return answer
}

func (r *rig) dial(o Options) (syn seg) {
	var err error
	r.c, err = r.e.Dial(r.own, r.remote, o)
	require.NoError(r, err)
	return r.one()
}

func wrap(from, to netip.Addr, class, protocol uint8, payload []byte) []byte {
	p := binary.BigEndian.AppendUint16([]byte{0x45, class}, uint16(20+len(payload)))
	p = slices.Concat(p, []byte{0, 0, 0, 0, 64, protocol, 0, 0}, from.AsSlice(), to.AsSlice(), payload)
	_ = checksum.Fill(p, false) // a payload may be malformed on purpose
	return p
}

func (r *rig) packet(s seg) []byte {
	h := scps.TCP{
		SrcPort: r.remote.Port(), DstPort: r.own.Port(), Seq: peerBase + uint32(s.seq), Ack: r.base + uint32(s.ack),
		Flags: s.flags, Window: uint16(max(s.window, 0)), Options: append(slices.Clone(s.options), make([]byte, -len(s.options)&3)...),
	}
	if s.flags&(scps.SYN|scps.RST) == 0 {
		h.Flags |= scps.ACK
	}
	if s.window == 0 {
		h.Window = 60_000
	}
	if s.data == nil && s.length > 0 {
		s.data = content(0, s.seq, s.length)
	}
	return wrap(r.remote.Addr(), r.own.Addr(), s.class, ip.TCP, append(h.Append(nil), s.data...))
}

func (r *rig) in(all ...seg) {
	for _, s := range all {
		require.NoError(r, r.e.Receive(r.now, r.packet(s)))
		checkInvariants(r, r.e)
	}
}

// out returns what the engine sends now. Of a compressed segment it gives only the header's octets.
func (r *rig) out() (all []seg) {
	for {
		p, err := r.e.Transmit(r.now, nil)
		require.NoError(r, err)
		if len(p) == 0 {
			return all
		}
		require.Equal(r, status.OK, checksum.Verify(p, true))
		if p[9] == ip.Compressed {
			all = append(all, seg{protocol: p[9], data: p[20:]})
			continue
		}
		var h scps.TCP
		require.NoError(r, h.Parse(p[20:]))
		if h.Flags&scps.SYN != 0 {
			r.base = h.Seq + 1
		}
		all = append(all, seg{
			flags: h.Flags, seq: int64(int32(h.Seq - r.base)), ack: int64(int32(h.Ack - peerBase)), window: int(h.Window),
			options: h.Options, class: p[1], data: p[20+h.Len():], length: len(p) - 20 - h.Len(), protocol: p[9],
		})
	}
}

func (r *rig) one() seg {
	r.Helper()
	all := r.out()
	require.Len(r, all, 1)
	return all[0]
}

func (r *rig) quiet() {
	r.Helper()
	require.Empty(r, r.out())
}

// next runs to the first deadline at which something is sent, and returns the time that took.
func (r *rig) next() (time.Duration, []seg) {
	r.Helper()
	for start := r.now; ; {
		at, ok := r.e.Deadline()
		require.True(r, ok, "no timer is running")
		r.now = at
		all := r.out()
		if len(all) > 0 {
			return r.now - start, all
		}
	}
}

func (r *rig) write(n int) {
	got, err := r.c.Write(content(1, r.c.snd.written, n))
	require.NoError(r, err)
	require.Equal(r, n, got)
}

// send writes whole segments, and lets a round trip pass after they have left.
func (r *rig) send(segments int) []seg {
	r.write(segments * rigUnit)
	all := r.out()
	r.now += rigRTT
	return all
}

func (r *rig) read() ([]byte, error) {
	b := make([]byte, 100_000)
	n, err := r.c.Read(b)
	return b[:n], err
}

func starts(all []seg) (offsets []int64) {
	for _, s := range all {
		offsets = append(offsets, s.seq)
	}
	return offsets
}

// options returns a segment's options of one kind, joined.
func options(s seg, kind byte) (found []byte) {
	for o, rest, _ := scps.NextOption(s.options); o != nil; o, rest, _ = scps.NextOption(rest) {
		if o[0] == kind {
			found = append(found, o...)
		}
	}
	return found
}

func (r *rig) sack(bounds ...int64) []byte {
	option := []byte{5, byte(2 + 4*len(bounds))}
	for _, b := range bounds {
		option = binary.BigEndian.AppendUint32(option, r.base+uint32(b))
	}
	return option
}
