package convert

import (
	"bytes"
	"context"
	"encoding/binary"
	"net/netip"
	"slices"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

type frame = capturetest.Frame

// convertFrames converts frames that may be in framings that are not read.
func convertFrames(t require.TestingT, frames []frame, o Options) ([]frame, *Summary) {
	in, err := capture.NewReader("in", bytes.NewReader(capturetest.Pcap(t, frames...)), func(string) {})
	require.NoError(t, err)
	var out bytes.Buffer
	summary, err := Copy(context.Background(), capture.Output{}, &out, in, o)
	require.NoError(t, err)
	return capturetest.Frames(t, out.Bytes()), summary
}

func framesOf(t require.TestingT, segments ...segment) []frame {
	return capturetest.Frames(t, pcap(t, segments...))
}

func framed(f capturetest.Framing, raw []frame) (frames []frame) {
	for _, r := range raw {
		frames = append(frames, capturetest.Framed(f.Link, f.Wrap(r.Data)))
	}
	return frames
}

func cut(f frame, snap int) frame {
	f.Data = f.Data[:min(snap, len(f.Data))]
	return f
}

// requireRightOrUnchanged decompresses seen, which is sent with some frames spoiled.
// Each frame must come out as it does from sent in o.Dialect, or as it went in. It
// returns how many were restored, and how many more are restored from sent.
func requireRightOrUnchanged(t require.TestingT, sent, seen []frame, o Options) (restored, lost int) {
	want, _ := convertFrames(t, sent, Options{Decompress: true, Dialect: o.Dialect})
	o.runner = modelRunner(block.Params{Contexts: 2, Ranges: 1})
	got, summary := convertFrames(t, seen, o)
	for i := range got {
		spoiled := !bytes.Equal(seen[i].Data, sent[i].Data)
		switch {
		case !bytes.Equal(got[i].Data, seen[i].Data):
			require.True(t, bytes.HasPrefix(want[i].Data, got[i].Data), "frame %d is\n%x, not\n%x", i+1, got[i].Data, want[i].Data)
			restored++
		case !spoiled && !bytes.Equal(want[i].Data, sent[i].Data):
			lost++
		}
	}
	require.Equal(t, restored, summary.counts[converted])
	return restored, lost
}

// stale is an exchange in which frame 5 changes the ACK number and window, frame 6
// leaves them out, and frame 7 has them again.
func stale() []segment {
	e := exchange(1)
	long := e[2]
	long.Seq, long.Ack, long.Window, long.Payload = long.Seq+4, long.Ack+4, 2000, make([]byte, 200)
	tail := long
	tail.Seq, tail.Payload = long.Seq+200, []byte("tail")
	ack := tail
	ack.Seq, ack.Payload = tail.Seq+4, nil
	return append(e, long, tail, ack)
}

func TestACutHeaderGivesItsNumbersOnlyIfWhole(t *testing.T) {
	plain := framesOf(t, stale()...)
	for _, d := range dialects {
		sent, _ := convertFrames(t, plain, Options{Dialect: d})
		require.Zero(t, sent[5].Data[21]&(scps.BitA>>8), "frame 6 leaves out the ACK number")
		for headers, long := range map[int]frame{20 + 14: sent[4], 20 + 20: plain[4]} {
			for snap := range len(long.Data) {
				seen := slices.Clone(sent)
				seen[4] = cut(long, snap)
				want, missed := slices.Concat(sent[:2], plain[2:4], seen[4:5], plain[5:]), 0
				if snap < headers {
					want[5], missed = sent[5], 1
				}
				got, summary := convertFrames(t, seen, auto)
				require.Equal(t, want, got, "%s, cut to %d", d, snap)
				require.Equal(t, missed, summary.counts[missedNumbers])
				require.Len(t, summary.Hints(), missed)
			}
		}
	}
}

// Some tools cut a frame and record the new length as the one that it had on the wire.
func TestAShortFrameThatClaimsToBeWholeGivesNoWrongNumber(t *testing.T) {
	for _, framing := range capturetest.Framings {
		sent, _ := convertFrames(t, framed(framing, framesOf(t, stale()...)), Options{})
		for length := range len(sent[4].Data) - 200 {
			seen := slices.Clone(sent)
			seen[4] = capturetest.Framed(framing.Link, sent[4].Data[:length])
			requireRightOrUnchanged(t, sent, seen, auto)
		}
	}
}

func decompression(t *rapid.T, sent Options) Options {
	return Options{Decompress: true, Dialect: sent.Dialect, Auto: rapid.Bool().Draw(t, "auto")}
}

// snapped cuts every frame to one length, or some frames each to its own.
func snapped(t *rapid.T, frames []frame) (seen []frame) {
	uniform, snap := rapid.Bool().Draw(t, "uniform"), rapid.IntRange(0, 110).Draw(t, "snap")
	for _, f := range frames {
		if uniform {
			f = cut(f, snap)
		} else if rapid.IntRange(0, 4).Draw(t, "cut") == 4 {
			f = cut(f, len(f.Data)-rapid.IntRange(1, len(f.Data)).Draw(t, "missing"))
		}
		seen = append(seen, f)
	}
	return seen
}

func TestNoSnapshotLengthGivesAWrongNumber(t *testing.T) {
	var restored, lost int
	rapid.Check(t, func(t *rapid.T) {
		o, framing := mode(t), rapid.SampledFrom(capturetest.Framings).Draw(t, "framing")
		sent, _ := convertFrames(t, framed(framing, framesOf(t, traffic(t)...)), o)
		back := decompression(t, o)
		for range 4 {
			r, l := requireRightOrUnchanged(t, sent, snapped(t, sent), back)
			restored, lost = restored+r, lost+l
		}
	})
	assert.Greater(t, restored, 100)
	assert.Greater(t, lost, 10)
}

func TestWhatIsCompressedAfterACutFrameComesBack(t *testing.T) {
	compressed := 0
	rapid.Check(t, func(t *rapid.T) {
		whole, o := framesOf(t, traffic(t)...), mode(t)
		o.runner = modelRunner(block.Params{Contexts: 2, Ranges: 1})
		for range 4 {
			compressed += requireComesBack(t, snapped(t, whole), o)
		}
	})
	assert.Greater(t, compressed, 100)
}

// requireComesBack checks that every frame that compress converts is restored, and
// returns their count.
func requireComesBack(t require.TestingT, frames []frame, o Options) int {
	sent, there := convertFrames(t, frames, o)
	got, back := convertFrames(t, sent, Options{Decompress: true, Dialect: o.Dialect})
	require.Equal(t, there.counts[converted], back.counts[converted])
	for i := range frames {
		if !bytes.Equal(frames[i].Data, got[i].Data) {
			require.Equal(t, capturetest.Meanings(frames[i:i+1]), capturetest.Meanings(got[i:i+1]), "frame %d", i+1)
		}
	}
	return there.counts[converted]
}

func TestNoSnapshotLengthSpoilsARecordedCapture(t *testing.T) {
	for name, d := range map[string]compress.Dialect{
		"scps-compressed-timestamps.pcap": compress.MITRE, "scps-compressed-records.pcap": compress.MITRE,
		"linux-ipv4.pcap": compress.CCSDS, "linux-ipv6-any.pcapng": compress.IPEP,
	} {
		back := Options{Decompress: true, Auto: true, Dialect: d}
		recorded := capturetest.Frames(t, capturetest.Recorded(t, name))
		sent, _ := convertFrames(t, recorded, Options{Dialect: d})
		for snap := 0; snap <= 104; snap += 2 {
			var all, some []frame
			for i, f := range sent {
				all = append(all, cut(f, snap))
				if i > 1 && (i+snap)%5 == 0 {
					f = cut(f, snap)
				}
				some = append(some, f)
			}
			_, lost := requireRightOrUnchanged(t, sent, all, back)
			restored, _ := requireRightOrUnchanged(t, sent, some, back)
			assert.Positive(t, restored, "%s cut to %d", name, snap)
			if snap == 104 {
				assert.Zero(t, lost, "%s has whole headers", name)
			}
		}
	}
}

// resealed returns a packet with its IP length and IPv4 header checksum made right.
func resealed(p ip.Packet) ip.Packet {
	capture.SetLength(p)
	if !p.IsV6() {
		clear(p[10:12])
		binary.BigEndian.PutUint16(p[10:], ^checksum.Sum(p[:p.HeaderLen()], 0))
	}
	return p
}

// extended puts an extension header, given from its second octet, in an IPv6 packet.
func extended(p ip.Packet, kind uint8, header string) ip.Packet {
	q := slices.Concat(p[:40], []byte{p.Protocol()}, []byte(header), p[40:])
	q[6] = kind
	return resealed(q)
}

// routed sends a packet by way of another host.
func routed(p ip.Packet, option uint8) ip.Packet {
	if p.IsV6() {
		q := extended(p, capture.RoutingHeader, "\x02\x00\x01\x00\x00\x00\x00"+string(p[24:40]))
		q[39] = 99
		return q
	}
	q := slices.Concat(p[:20], []byte{option, 7, 4}, p[16:20], []byte{0}, p[20:])
	q[0], q[19] = 0x47, 99
	return resealed(q)
}

func inEthernet(header string, p []byte) frame {
	return capturetest.Framed(layers.LinkTypeEthernet, []byte("dstmacsrcmac"+header), p)
}

func plainly(p ip.Packet) frame {
	return capturetest.Framed(layers.LinkTypeEthernet, capturetest.Framings[0].Wrap(p))
}

// disguises are the ways in which a packet that reaches its receiver may get past
// the blocks. Each may change the packet that it is given.
var disguises = []func(p ip.Packet) frame{
	func(p ip.Packet) frame { // the first fragment
		p = p[:min(len(p), p.HeaderLen()+16)]
		if p.IsV6() {
			return plainly(extended(p, capture.FragmentHeader, "\x00\x00\x01name"))
		}
		p[6] |= 0x20
		return plainly(resealed(p))
	},
	func(p ip.Packet) frame { // an extension header, or an unfinished header checksum
		if p.IsV6() {
			const padding = "\x00\x01\x04\x00\x00\x00\x00"
			return plainly(extended(extended(p, capture.DestinationOptions, padding), capture.HopByHopOptions, padding))
		}
		clear(p[10:12])
		return plainly(p)
	},
	func(p ip.Packet) frame { // an unfinished TCP checksum
		if p.Protocol() == ip.TCP {
			binary.BigEndian.PutUint16(p.Payload()[16:], checksum.Pseudo(p, ip.TCP, len(p.Payload())))
		}
		return plainly(p)
	},
	func(p ip.Packet) frame { // segmentation offload
		if p.IsV6() {
			clear(p[4:6])
		} else {
			clear(p[2:4])
		}
		return plainly(p)
	},
	func(p ip.Packet) frame { return plainly(routed(p, 131)) },
	func(p ip.Packet) frame {
		return inEthernet("\x88\x47\x00\x06\x41\x40\x00\x00\x00\x00", plainly(p).Data)
	},
	func(p ip.Packet) frame { return inEthernet("\x88\xe5", make([]byte, len(p))) }, // MACsec
}

func TestEverySkippedFrameHoldsBackWhatDependsOnIt(t *testing.T) {
	for _, addresses := range [][2]string{{"10.0.0.1", "10.0.0.2"}, {"fd00::1", "fd00::2"}} {
		segments := stale()
		for i := range segments {
			s, from := &segments[i], 0
			if s.Src == server {
				from = 1
			}
			s.Src = netip.AddrPortFrom(netip.MustParseAddr(addresses[from]), s.Src.Port())
			s.Dst = netip.AddrPortFrom(netip.MustParseAddr(addresses[1-from]), s.Dst.Port())
		}
		plain := framesOf(t, segments...)
		compressed, _ := convertFrames(t, plain, Options{})
		sent := framed(capturetest.Framings[0], compressed)
		for n, disguise := range disguises {
			for _, long := range []frame{compressed[4], plain[4]} {
				seen := slices.Clone(sent)
				seen[4] = disguise(slices.Clone(long.Data))
				restored, _ := requireRightOrUnchanged(t, sent, seen, auto)
				assert.GreaterOrEqual(t, restored, 3, "disguise %d", n)
			}
		}
	}
}

func TestSkippedFramesAnywhereGiveNoWrongNumber(t *testing.T) {
	disguised := func(t *rapid.T, raw []frame) (seen []frame) {
		for _, f := range raw {
			disguise := plainly
			if rapid.IntRange(0, 4).Draw(t, "skipped") == 4 {
				disguise = disguises[rapid.IntRange(0, len(disguises)-1).Draw(t, "disguise")]
			}
			seen = append(seen, disguise(slices.Clone(f.Data)))
		}
		return seen
	}
	rapid.Check(t, func(t *rapid.T) {
		plain, o := framesOf(t, traffic(t)...), mode(t)
		sent, _ := convertFrames(t, plain, o)
		requireRightOrUnchanged(t, framed(capturetest.Framings[0], sent), disguised(t, sent), decompression(t, o))
		requireComesBack(t, disguised(t, plain), o)
	})
}

func TestOtherTrafficHoldsNothingBack(t *testing.T) {
	compressed, _ := convertFrames(t, framesOf(t, stale()...), Options{})
	sent := framed(capturetest.Framings[0], compressed)
	udp := slices.Clone(compressed[4].Data)
	udp[9] = ip.UDP
	for name, other := range map[string]frame{
		"ARP":                  cut(inEthernet("\x08\x06", make([]byte, 28)), 20),
		"an unknown EtherType": inEthernet("\x88\x99", make([]byte, 46)),
		"UDP":                  cut(plainly(udp), 14+10),
		"another connection":   cut(plainly(framesOf(t, exchange(2)[2])[0].Data), 14+20+16),
		"the other direction":  cut(sent[3], 14+20),
	} {
		_, summary := convertFrames(t, slices.Insert(slices.Clone(sent), 5, other), auto)
		assert.Equal(t, 5, summary.counts[converted], name)
	}
}

func TestACutSYNMayHaveTakenAClosedConnectionsID(t *testing.T) {
	first := exchange(1)
	first[2].Flags, first[3].Flags = scps.ACK|scps.FIN, scps.ACK|scps.FIN
	old, _ := convertFrames(t, framesOf(t, first...), Options{Dialect: compress.MITRE})
	next, _ := convertFrames(t, framesOf(t, exchange(2)...), Options{Dialect: compress.MITRE})
	for _, snap := range []int{20 + 4, 20 + 22} {
		seen := slices.Concat(old, []frame{cut(next[0], snap), cut(next[1], snap)}, next[2:])
		restored, _ := requireRightOrUnchanged(t, slices.Concat(old, next), seen, Options{Decompress: true, Dialect: compress.MITRE})
		assert.Equal(t, 2, restored, snap)
	}
}

// In ipep the server's headers carry the client's ID, which is the only one known.
func TestAnEndWhoseSYNIsCutIsNotTakenForItsPeer(t *testing.T) {
	a, b := client(1), client(2)
	sent, _ := convertFrames(t, framesOf(t,
		segment{Src: a, Dst: b, Flags: scps.SYN},
		segment{Src: b, Dst: a, Ack: 1, Flags: scps.SYN | scps.ACK},
		segment{Src: a, Dst: b, Seq: 1, Ack: 1, Flags: scps.ACK | 0x100}, // AE keeps it uncompressed
		segment{Src: b, Dst: a, Seq: 1, Ack: 1, Flags: scps.ACK, Payload: []byte("both numbers")},
		segment{Src: b, Dst: a, Seq: 13, Ack: 1, Flags: scps.ACK, Payload: []byte("one")},
	), Options{Dialect: compress.IPEP})
	for _, seen := range [][]frame{
		{sent[0], cut(sent[1], 10), sent[2], sent[3], sent[4]},
		{sent[0], cut(sent[1], 10), cut(sent[3], 10), sent[2], sent[4]},
	} {
		got, _ := convertFrames(t, seen, auto)
		assert.Equal(t, seen, got)
	}
}

func TestASYNGivesNoNumberThatItDoesNotHave(t *testing.T) {
	plain := framesOf(t, stale()...)
	sent, _ := convertFrames(t, plain, Options{})
	for name, order := range map[string][]int{
		"every earlier ACK is lost": {0, 1, 5},
		"a late copy of the SYN":    {0, 1, 4, 0, 5},
		"a late SYN":                {1, 4, 0, 5},
	} {
		var seen []frame
		for _, i := range order {
			seen = append(seen, sent[i])
		}
		got, summary := convertFrames(t, seen, auto)
		assert.Equal(t, sent[5], got[len(got)-1], name)
		assert.Equal(t, 1, summary.counts[missedNumbers], name)
	}
}
