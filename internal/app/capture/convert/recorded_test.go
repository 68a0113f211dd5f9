package convert

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"net/netip"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

// row writes a segment as the .expected.tsv files do.
func row(frame int, s *segment) string {
	timestamps, snack, boundary := "\t", "\t", 0
	if v := s.Option(scps.KindTimestamps); v != nil {
		timestamps = fmt.Sprintf("%d\t%d", binary.BigEndian.Uint32(v), binary.BigEndian.Uint32(v[4:]))
	}
	if v := s.Option(scps.KindSNACK); v != nil {
		snack = fmt.Sprintf("%d\t%d", binary.BigEndian.Uint16(v), binary.BigEndian.Uint16(v[2:]))
	}
	if s.Option(scps.KindRecordBoundary) != nil {
		boundary = 1
	}
	return fmt.Sprintf("%d\t%d\t%d\t0x%04x\t%d\t%d\t%s\t%s\t%d", frame, s.Seq, s.Ack, s.Flags, s.Window, len(s.Payload), timestamps, snack, boundary)
}

func TestDecompressAgreesWithTheReferenceImplementation(t *testing.T) {
	for _, name := range []string{"scps-compressed-timestamps", "scps-compressed-records"} {
		expected, err := os.ReadFile("../../../../vectors/captures/" + name + ".expected.tsv")
		require.NoError(t, err)
		out, _ := convert(t, capturetest.Recorded(t, name+".pcap"), auto)
		var rows []string
		for i, f := range capturetest.Frames(t, out) {
			s := f.Segment()
			require.NotNil(t, s, "%s frame %d", name, i+1)
			if s.Flags&scps.SYN == 0 {
				rows = append(rows, row(i+1, s))
			}
		}
		assert.Equal(t, strings.Split(strings.TrimSpace(string(expected)), "\n")[1:], rows, name)
	}
}

func TestDecompressRestoresTheStreams(t *testing.T) {
	for name, want := range map[string]string{
		"scps-compressed-timestamps.pcap": "40001 b343e08e05d8184bb5cc471fc60b8bdc3370fe7cff458d0ed451259d8063371a",
		"scps-compressed-records.pcap":    "30011 1c5e2510e6bbfbb1e2c61349a4fca87a8800f3ffe5f6f82f0f153e358c9a2472",
		"scps-snack.pcap":                 "40003 1f9e32136fae434c9059d46aa3b4c00aa787d90a45969257fc89fc44b91eda83",
	} {
		t.Run(name, func(t *testing.T) {
			out, _ := convert(t, capturetest.Recorded(t, name), auto)
			frames := capturetest.Frames(t, out)
			syn, stream, length := frames[0].Segment(), make([]byte, 1<<16), 0
			for _, f := range frames {
				if s := f.Segment(); s.Src == syn.Src && len(s.Payload) > 0 {
					at := int(s.Seq - syn.Seq - 1)
					length = max(length, at+copy(stream[at:], s.Payload))
				}
			}
			assert.Equal(t, want, fmt.Sprintf("%d %x", length, sha256.Sum256(stream[:length])))
			assert.Equal(t, len(frames), goodChecksums(t, out))
		})
	}
}

// goodChecksums returns the number of TCP segments that tshark finds, and checks
// that it finds no fault in their checksums.
func goodChecksums(t *testing.T, file []byte) (segments int) {
	for i, r := range capturetest.Tshark(t, file, "ip.checksum.status", "tcp.checksum.status") {
		if r["tcp.checksum.status"] != "" {
			segments++
			assert.Equal(t, capturetest.Good, r["tcp.checksum.status"], "frame %d", i+1)
			assert.Contains(t, []string{"", capturetest.Good}, r["ip.checksum.status"], "frame %d", i+1)
		}
	}
	return segments
}

func TestEveryCaptureKeepsItsMeaning(t *testing.T) {
	capturetest.Each(t, func(t *testing.T, name string, file []byte) {
		want, _ := convert(t, file, auto)
		if !strings.HasPrefix(name, "scps-compressed") {
			require.Equal(t, capturetest.Frames(t, file), capturetest.Frames(t, want), "there is nothing to decompress")
		}
		for _, d := range dialects {
			for _, stateless := range []bool{false, true} {
				sent := roundTrip(t, want, Options{Dialect: d, Stateless: stateless}, auto)
				assert.Equal(t, compressible(t, d, want), sent.counts[converted], d)
				roundTrip(t, want, Options{Dialect: d, Stateless: stateless}, Options{Decompress: true, Dialect: d})
			}
		}
	})
}

// compressible counts the good segments that follow a handshake and have flags
// which the dialect can carry.
func compressible(t *testing.T, d compress.Dialect, file []byte) (n int) {
	unfit := uint16(0xf00) // AE and the reserved bits
	if d == compress.MITRE {
		unfit |= scps.ECE | scps.CWR
	}
	opened := map[[2]netip.AddrPort]bool{}
	for _, f := range capturetest.Frames(t, file) {
		s := f.Segment()
		switch {
		case s == nil:
		case s.Flags&scps.SYN != 0:
			opened[[2]netip.AddrPort{s.Src, s.Dst}] = true
		case opened[[2]netip.AddrPort{s.Src, s.Dst}] && opened[[2]netip.AddrPort{s.Dst, s.Src}] && !s.Damaged && s.Flags&unfit == 0:
			n++
		}
	}
	return n
}

func TestCompressingTwiceChangesNothingMore(t *testing.T) {
	capturetest.Each(t, func(t *testing.T, _ string, file []byte) {
		once, _ := convert(t, file, Options{})
		twice, _ := convert(t, once, Options{})
		assert.Equal(t, once, twice)
	})
}

// Each mode's output goes in one file, since tshark is slow to start.
func TestTsharkReadsTheLinuxCapturesAlikeAfterARoundTrip(t *testing.T) {
	fields := []string{
		"frame.time_epoch", "ip.checksum.status", "ip.dsfield", "ip.id", "ipv6.flow", "tcp.srcport", "tcp.dstport", "tcp.seq_raw",
		"tcp.ack_raw", "tcp.flags", "tcp.window_size_value", "tcp.urgent_pointer", "tcp.options.timestamp.tsval",
		"tcp.options.timestamp.tsecr", "tcp.options.sack_le", "tcp.options.sack_re", "tcp.payload", "tcp.checksum.status",
	}
	for _, name := range []string{"linux-ipv4.pcap", "linux-ipv6-any.pcapng"} {
		file := capturetest.Recorded(t, name)
		var before, after []capturetest.Frame
		for _, d := range dialects {
			for _, stateless := range []bool{false, true} {
				compressed, sent := convert(t, file, Options{Dialect: d, Stateless: stateless})
				assert.Less(t, sent.after, sent.before)
				restored, _ := convert(t, compressed, auto)
				before, after = append(before, capturetest.Frames(t, file)...), append(after, capturetest.Frames(t, restored)...)
			}
		}
		want := capturetest.Tshark(t, capturetest.Pcap(t, before...), fields...)
		require.Len(t, want, len(before))
		assert.Equal(t, want, capturetest.Tshark(t, capturetest.Pcap(t, after...), fields...), name)
	}
}

func TestUnfinishedChecksumsGetAHint(t *testing.T) {
	file := capturetest.Recorded(t, "linux-checksum-offload.pcap")
	_, plain := convert(t, file, Options{})
	require.Len(t, plain.Hints(), 1)
	assert.Regexp(t, "^61 of the frames .* --fix-checksums", plain.Hints()[0])

	_, fixed := convert(t, file, Options{FixChecksums: true})
	assert.Empty(t, fixed.Hints())
	assert.Equal(t, 55, fixed.counts[converted])
	assert.Contains(t, fixed.String(), "checksums fixed first in 61")
}

func TestFixChecksumsChangesOnlyChecksums(t *testing.T) {
	capturetest.Each(t, func(t *testing.T, _ string, file []byte) {
		file, _ = convert(t, file, auto)
		compressed, sent := convert(t, file, Options{FixChecksums: true})
		restored, _ := convert(t, compressed, auto)
		frames := capturetest.Frames(t, file)
		want, got, repaired := capturetest.Meanings(frames), capturetest.Meanings(capturetest.Frames(t, restored)), 0
		for i, m := range want {
			if m.Segment != nil && m.Segment.Damaged && frames[i].Length <= 1<<16 {
				m.Segment.Damaged, repaired = false, repaired+1
			}
		}
		assert.Equal(t, want, got)
		assert.Equal(t, repaired, sent.fixed)
	})
}
