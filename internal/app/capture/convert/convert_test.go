package convert

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/netip"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

type segment = capturetest.Segment

var (
	auto     = Options{Decompress: true, Auto: true}
	dialects = []compress.Dialect{compress.CCSDS, compress.IPEP, compress.MITRE}
	server   = netip.MustParseAddrPort("10.0.0.2:5001")
)

func client(port int) netip.AddrPort {
	return netip.AddrPortFrom(netip.MustParseAddr("10.0.0.1"), uint16(port))
}

func copyTo(t require.TestingT, out io.Writer, file io.Reader, o Options) (*Summary, error) {
	in, err := capture.NewReader("in", file, func(warning string) { t.Errorf("%s", warning) })
	require.NoError(t, err)
	return Copy(context.Background(), capture.Output{}, out, in, o)
}

func convert(t require.TestingT, file []byte, o Options) ([]byte, *Summary) {
	var out bytes.Buffer
	summary, err := copyTo(t, &out, bytes.NewReader(file), o)
	require.NoError(t, err)
	return out.Bytes(), summary
}

func pcap(t require.TestingT, segments ...segment) []byte {
	var frames []capturetest.Frame
	for _, s := range segments {
		frames = append(frames, s.Frame(t))
	}
	return capturetest.Pcap(t, frames...)
}

// exchange is a handshake and then a segment each way, with numbers that differ
// by port.
func exchange(port int) []segment {
	a, b, seq, ack := client(port), server, uint32(port)<<23, uint32(port)<<23+1<<31
	return []segment{
		{Src: a, Dst: b, Seq: seq, Flags: scps.SYN, Window: 100},
		{Src: b, Dst: a, Seq: ack, Ack: seq + 1, Flags: scps.SYN | scps.ACK, Window: 200},
		{Src: a, Dst: b, Seq: seq + 1, Ack: ack + 1, Flags: scps.ACK, Window: 100, Payload: []byte("ping")},
		{Src: b, Dst: a, Seq: ack + 1, Ack: seq + 5, Flags: scps.ACK, Window: 200, Payload: []byte("pong")},
	}
}

func requireSameMeaning(t require.TestingT, want, got []byte) {
	a, b := capturetest.Meanings(capturetest.Frames(t, want)), capturetest.Meanings(capturetest.Frames(t, got))
	require.Len(t, b, len(a))
	for i := range a {
		require.Equal(t, a[i], b[i], "frame %d", i+1)
	}
}

// roundTrip checks that decompress undoes compress, and returns the latter's summary.
func roundTrip(t require.TestingT, file []byte, there, back Options) *Summary {
	compressed, sent := convert(t, file, there)
	restored, received := convert(t, compressed, back)
	requireSameMeaning(t, file, restored)
	require.Equal(t, sent.counts[converted], received.counts[converted])
	return sent
}

func TestAConnectionPastTheLastIDIsLeftAlone(t *testing.T) {
	var segments []segment
	for step := range 4 {
		for port := range 130 {
			e := exchange(1 + port)
			if step == 0 {
				segments = append(segments, e[:2]...)
			} else if step > 1 {
				segments = append(segments, e[step])
			}
		}
	}
	for _, d := range dialects {
		sent := roundTrip(t, pcap(t, segments...), Options{Dialect: d}, auto)
		assert.Equal(t, 2*127, sent.counts[converted])
		assert.Equal(t, 3, sent.counts[noID])
	}
}

func TestClosedConnectionsGiveTheirIDsBack(t *testing.T) {
	var segments []segment
	for port := range 600 {
		e := exchange(1 + port)
		e[2].Flags, e[3].Flags = scps.ACK|scps.FIN, scps.ACK|scps.FIN
		segments = append(segments, e...)
	}
	require.Greater(t, len(segments), batchFrames)
	for _, d := range dialects {
		assert.Equal(t, 2*600, roundTrip(t, pcap(t, segments...), Options{Dialect: d}, auto).counts[converted])
	}
}

func TestCapabilitiesFitInTheSYNOrNothingIsCompressed(t *testing.T) {
	filler := func(n int) []byte { return append([]byte{253, byte(n)}, make([]byte, n-2)...) }
	for _, c := range []struct {
		option     []byte
		why        reason
		compressed int
	}{
		{filler(36), offered, 2},
		{filler(37), noRoom, 0},
		{append([]byte{scps.KindMD5, 18}, make([]byte, 16)...), reason(status.Authenticated), 0},
	} {
		e := exchange(1)
		e[0].Options = [][]byte{c.option}
		sent := roundTrip(t, pcap(t, e...), Options{}, auto)
		assert.Positive(t, sent.counts[c.why], c.option)
		assert.Equal(t, c.compressed, sent.counts[converted], c.option)
	}
}

func TestADamagedCompressedHeaderIsNotRestored(t *testing.T) {
	file, _ := convert(t, pcap(t, exchange(1)...), Options{})
	file[len(file)-1] ^= 1
	out, summary := convert(t, file, auto)
	assert.Equal(t, 1, summary.counts[converted])
	assert.Equal(t, 1, summary.counts[reason(status.Damaged)])
	assert.Equal(t, capturetest.Frames(t, file)[3], capturetest.Frames(t, out)[3])
}

func TestTheWrongDialectGetsAHint(t *testing.T) {
	file := capturetest.Recorded(t, "scps-compressed-records.pcap")
	out, summary := convert(t, file, Options{Decompress: true, Dialect: compress.CCSDS})
	assert.Equal(t, capturetest.Frames(t, file), capturetest.Frames(t, out))
	assert.Equal(t, []string{"70 of the frames need --dialect mitre or auto"}, summary.Hints())
}

func TestOnOneHostOnlyDistinctNumbersSettleTheDialect(t *testing.T) {
	for gap, restored := range map[uint32]int{1: 0, 1000: 1} {
		a, b := client(1), client(2)
		file := pcap(t,
			segment{Src: a, Dst: b, Seq: gap, Flags: scps.SYN},
			segment{Src: b, Dst: a, Ack: gap + 1, Flags: scps.SYN | scps.ACK},
			segment{Src: b, Dst: a, Seq: 1, Ack: gap, Flags: scps.ACK},
		)
		compressed, _ := convert(t, file, Options{Dialect: compress.IPEP})
		out, summary := convert(t, compressed, auto)
		assert.Equal(t, restored, summary.counts[converted], gap)
		requireSameMeaning(t, [][]byte{compressed, file}[restored], out)
	}
}

func TestTheLongestIdleConnectionIsForgotten(t *testing.T) {
	table := newTable(2)
	of := func(host byte) key {
		k, _ := keyOf([]byte{10, 0, 0, 1, 10, 0, 1, host}, 1, 2)
		return k
	}
	table.obtain(of(0), true)
	for _, host := range []byte{1, 2, 1, 3} {
		table.obtain(of(host), false)
	}
	for host, kept := range []bool{true, true, false, true} {
		assert.Equal(t, kept, table.find(of(byte(host))) != nil, host)
	}
	assert.Len(t, table.pairs, 3)
}

// repeated returns a pcap file with its frames given many times over.
func repeated(file []byte, times int) io.Reader {
	const headerLen = 24
	parts := []io.Reader{bytes.NewReader(file[:headerLen])}
	for range times {
		parts = append(parts, bytes.NewReader(file[headerLen:]))
	}
	return io.MultiReader(parts...)
}

func TestMemoryDoesNotGrowWithTheCapture(t *testing.T) {
	file := capturetest.Recorded(t, "linux-ipv4.pcap")
	allocated := func(times int) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		summary, err := copyTo(t, io.Discard, repeated(file, times), Options{})
		runtime.ReadMemStats(&after)
		require.NoError(t, err)
		require.Equal(t, 162*times, summary.counts[converted])
		return after.TotalAlloc - before.TotalAlloc
	}
	assert.Less(t, allocated(500), allocated(20)+1<<20, "for 48 MB more input")
}

func FuzzConvert(f *testing.F) {
	plain := pcap(f, slices.Concat(exchange(1), exchange(2))...)
	compressed, _ := convert(f, plain, Options{})
	f.Add(plain, true)
	f.Add(compressed, false)
	f.Fuzz(func(t *testing.T, file []byte, fix bool) {
		for _, o := range []Options{{FixChecksums: fix}, auto} {
			in, err := capture.NewReader("in", bytes.NewReader(file), func(string) {})
			if err != nil {
				return
			}
			next := 1
			o.runner = modelRunner(block.Params{Contexts: 1, Ranges: 1})
			_, err = Run(t.Context(), in, o, func(f *Frame) error {
				if f.IsFrame() {
					require.Equal(t, next, f.Number)
					next++
				}
				return nil
			})
			require.NotErrorIs(t, err, ErrMismatch)
		}
	})
}

func BenchmarkCopy(b *testing.B) {
	const times = 200
	plain := capturetest.Recorded(b, "linux-ipv4.pcap")
	compressed, _ := convert(b, plain, Options{})
	for _, o := range []Options{{}, auto} {
		file := map[bool][]byte{false: plain, true: compressed}[o.Decompress]
		b.Run(fmt.Sprint("decompress=", o.Decompress), func(b *testing.B) {
			b.SetBytes(int64(times * len(file)))
			b.ReportAllocs()
			for b.Loop() {
				_, err := copyTo(b, io.Discard, repeated(file, times), o)
				require.NoError(b, err)
			}
		})
	}
}
