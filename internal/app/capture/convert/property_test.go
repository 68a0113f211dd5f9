package convert

import (
	"encoding/binary"
	"flag"
	"net/netip"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

// TestMain fixes the seed; -rapid.seed on the command line still overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// traffic draws a few interleaved connections. Their ports are used again, their
// handshakes repeated, cut short or absent, and some segments are damaged.
func traffic(t *rapid.T) (segments []segment) {
	addresses := rapid.SampledFrom([][2]string{{"10.0.0.1", "10.0.0.2"}, {"fd00::2", "fd00::1"}, {"127.0.0.1", "127.0.0.1"}}).Draw(t, "hosts")
	flows := make([][2]segment, rapid.IntRange(1, 4).Draw(t, "connections"))
	for i := range flows {
		a := netip.AddrPortFrom(netip.MustParseAddr(addresses[0]), uint16(100*i+1))
		b := netip.AddrPortFrom(netip.MustParseAddr(addresses[1]), 150)
		flows[i] = [2]segment{{Src: a, Dst: b}, {Src: b, Dst: a}}
	}
	sometimes := func(label string, oneIn int) bool { return rapid.IntRange(1, oneIn).Draw(t, label) == oneIn }
	send := func(s segment, flags uint16) {
		s.Flags, s.Damaged = flags, sometimes("damaged", 12)
		segments = append(segments, s)
	}
	for range rapid.IntRange(1, 40).Draw(t, "events") {
		flow, from := &flows[rapid.IntRange(0, len(flows)-1).Draw(t, "connection")], rapid.IntRange(0, 1).Draw(t, "from")
		s, peer := &flow[from], &flow[1-from]
		if s.Window == 0 && !sometimes("no handshake", 8) || sometimes("handshake", 10) {
			for i, end := range []*segment{s, peer} {
				end.Window = 1000
				if !sometimes("same number", 3) {
					end.Seq = rapid.Uint32().Draw(t, "isn")
				}
				if !sometimes("lost", 8) {
					send(*end, scps.SYN|uint16(i)*scps.ACK)
				}
			}
			s.Ack, peer.Ack = peer.Seq, s.Seq
			continue
		}
		if sometimes("ack", 2) {
			s.Ack, s.Window = peer.Seq, rapid.Uint16Range(1000, 1001).Draw(t, "window")
		}
		next := *s
		next.Payload = rapid.SliceOfN(rapid.Byte(), 0, 3).Draw(t, "payload")
		next.Options = rapid.SliceOfN(rapid.SampledFrom([][]byte{
			binary.BigEndian.AppendUint64([]byte{scps.KindTimestamps, 10}, uint64(s.Seq)),
			{scps.KindSNACK, 6, 0, 1, 0, 2}, {scps.KindRecordBoundary, 2}, {253, 3, 7},
		}), 0, 3).Draw(t, "options")
		flags := uint16(scps.ACK)
		if sometimes("odd flags", 4) {
			flags = rapid.Uint16Range(0, 0x1ff).Draw(t, "flags") &^ scps.SYN
		}
		send(next, flags)
		s.Seq += uint32(len(next.Payload))
	}
	if len(segments) == 0 {
		return exchange(1)
	}
	return segments
}

func mode(t *rapid.T) Options {
	return Options{Dialect: rapid.SampledFrom(dialects).Draw(t, "dialect"), Stateless: rapid.Bool().Draw(t, "stateless")}
}

func TestAnyTrafficKeepsItsMeaning(t *testing.T) {
	compressed := 0
	rapid.Check(t, func(t *rapid.T) {
		file, o := pcap(t, traffic(t)...), mode(t)
		compressed += roundTrip(t, file, o, Options{Decompress: true, Dialect: o.Dialect}).counts[converted]
	})
	require.Greater(t, compressed, 100)
}

// Between two ports of one host, only the numbers tell ccsds from ipep.
func TestAutoIsRightOrLeavesAFrameAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		segments, o := traffic(t), mode(t)
		file := pcap(t, segments...)
		if segments[0].Src.Addr() != segments[0].Dst.Addr() || o.Dialect == compress.MITRE {
			roundTrip(t, file, o, auto)
			return
		}
		compressed, _ := convert(t, file, o)
		restored, _ := convert(t, compressed, auto)
		want, sent := capturetest.Meanings(capturetest.Frames(t, file)), capturetest.Meanings(capturetest.Frames(t, compressed))
		for i, got := range capturetest.Meanings(capturetest.Frames(t, restored)) {
			require.Contains(t, []capturetest.Meaning{want[i], sent[i]}, got, "frame %d", i+1)
		}
	})
}

func TestADeviceWithFewSlotsGivesTheSameOutput(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file := pcap(t, traffic(t)...)
		for _, o := range []Options{mode(t), auto} {
			o.FixChecksums = !o.Decompress && rapid.Bool().Draw(t, "fix")
			want, _ := convert(t, file, o)
			o.runner = modelRunner(block.Params{Contexts: rapid.IntRange(1, 3).Draw(t, "slots"), Ranges: 1})
			file, _ = convert(t, file, o)
			require.Equal(t, want, file)
		}
	})
}

// A stateless header carries all its numbers, so a loss cannot spoil the next.
func TestStatelessHeadersSurviveLoss(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file, o := pcap(t, traffic(t)...), mode(t)
		o.Stateless = true
		compressed, _ := convert(t, file, o)
		want, sent := capturetest.Frames(t, file), capturetest.Frames(t, compressed)
		for i := len(sent) - 1; i > 0; i-- {
			if sent[i].Segment() == nil && rapid.Bool().Draw(t, "lost") {
				want, sent = slices.Delete(want, i, i+1), slices.Delete(sent, i, i+1)
			}
		}
		restored, _ := convert(t, capturetest.Pcap(t, sent...), Options{Decompress: true, Dialect: o.Dialect})
		requireSameMeaning(t, capturetest.Pcap(t, want...), restored)
	})
}
