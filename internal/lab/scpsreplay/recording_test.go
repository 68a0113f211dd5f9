package scpsreplay

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/netip"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/scps/engine"
	"github.com/perigee-hdl/perigee/vectors/captures"
)

const (
	always     = engine.SCPS | engine.SNACK | engine.WindowScale
	compressed = engine.Compression | engine.Decompression
)

// source describes a capture of one connection, taken at the receiver. The end that opens the
// connection sends the stream.
type source struct {
	files    fs.FS
	name     string
	mtu      int
	unit     int // of MITRE's SNACKs
	features engine.Features
	octets   int
	sha256   string
}

// betweenMITREs have MITRE's implementation at both ends.
var betweenMITREs = []source{
	{
		captures.FS, "scps-snack.pcap", 576, 524, always | engine.Timestamps,
		40003, "1f9e32136fae434c9059d46aa3b4c00aa787d90a45969257fc89fc44b91eda83",
	},
	{
		captures.FS, "scps-compressed-timestamps.pcap", 576, 540, always | compressed | engine.Timestamps,
		40001, "b343e08e05d8184bb5cc471fc60b8bdc3370fe7cff458d0ed451259d8063371a",
	},
	{
		captures.FS, "scps-compressed-records.pcap", 1000, 972, always | compressed,
		30011, "1c5e2510e6bbfbb1e2c61349a4fca87a8800f3ffe5f6f82f0f153e358c9a2472",
	},
}

// manyHoles has the engine as its sender. Only here does MITRE name holes beyond the first,
// where a wrong unit picks the wrong segment.
var manyHoles = source{
	os.DirFS("testdata"), "many-holes.pcap", 576, 548, always | compressed,
	40000, "db1fd128f311d4871936f8628e264f01a6d71c1e5714b57e2020f63288f15b55",
}

func (s source) requireStream(t *testing.T, stream []byte) {
	t.Helper()
	require.Equal(t, s.octets, len(stream))
	require.Equal(t, s.sha256, fmt.Sprintf("%x", sha256.Sum256(stream)))
}

type recording struct {
	source
	syn, synAck segment
	rest        []segment
}

func (s source) load(t *testing.T) recording {
	t.Helper()
	file, err := fs.ReadFile(s.files, s.name)
	require.NoError(t, err)
	reader, err := capture.NewReader(s.name, bytes.NewReader(file), func(warning string) { t.Error(warning) })
	require.NoError(t, err)
	var all []segment
	var began time.Time
	for {
		record, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, err)
		if !record.IsFrame() {
			continue
		}
		packet, content := record.Packet()
		require.Equal(t, capture.Whole, content)
		at, _ := record.Time()
		if all == nil {
			began = at
		}
		next := parse(t, slices.Clone(packet))
		next.frame, next.at = record.Number, at.Sub(began)
		all = append(all, next)
	}
	require.True(t, len(all) > 2 && all[0].syn && all[1].syn && all[1].hasAck, "the capture must start with a handshake")
	return recording{s, all[0], all[1], all[2:]}
}

// origin returns who sent a SYN.
func origin(syn segment) netip.AddrPort {
	src, _ := syn.packet.Endpoints()
	return netip.AddrPortFrom(src, binary.BigEndian.Uint16(syn.packet.Payload()))
}

func (r recording) fromSender(s segment) bool {
	src, _ := s.packet.Endpoints()
	return src == origin(r.syn).Addr()
}

// segments returns the sender's data in the order of the stream, once each.
func (r recording) segments() []segment {
	all := slices.DeleteFunc(slices.Clone(r.rest), func(s segment) bool { return len(s.data) == 0 })
	slices.SortStableFunc(all, func(a, b segment) int { return a.span(r.syn).start - b.span(r.syn).start })
	return slices.CompactFunc(all, func(a, b segment) bool { return a.seq == b.seq })
}

// recordEnds returns the offset after each record.
func (r recording) recordEnds() (ends []int) {
	for _, s := range r.segments() {
		if s.endsRecord {
			ends = append(ends, s.span(r.syn).end)
		}
	}
	return ends
}

// holesAt returns what had not arrived before a frame, below data that had.
func (r recording) holesAt(frame int) (holes []span) {
	next := 0
	for _, s := range r.segments() {
		got := s.span(r.syn)
		if s.frame < frame {
			if got.start > next {
				holes = append(holes, span{next, got.start})
			}
			next = got.end
		}
	}
	return holes
}

// holesMeant returns the exact octets that the SNACKs of a recorded ACK stand for: each is the
// hole that starts in the first unit named, and its length must round up to the size named.
func (r recording) holesMeant(t *testing.T, ack segment) (meant []span) {
	t.Helper()
	holes := r.holesAt(ack.frame)
	for _, named := range ack.named(r.syn, r.unit) {
		i := slices.IndexFunc(holes, func(h span) bool { return h.start >= named.start })
		require.True(t, i >= 0 && holes[i].start < named.start+r.unit, "frame %d names %v, not one of %v", ack.frame, named, holes)
		units := (holes[i].end - holes[i].start + r.unit - 1) / r.unit
		require.Equal(t, named.end-named.start, units*r.unit, "frame %d", ack.frame)
		meant = append(meant, holes[i])
	}
	return meant
}
