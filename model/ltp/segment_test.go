package ltp

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/status"
)

// form is the wire or descriptors.
type form struct {
	parse  func(*Segment, []byte) ([]byte, error)
	append func(*Segment, []byte) []byte
}

var forms = []form{{(*Segment).Parse, (*Segment).Append}, {(*Segment).ParseDescriptor, (*Segment).AppendDescriptor}}

// anySegment draws a valid segment, with only the fields that its type has.
var anySegment = rapid.Custom(func(t *rapid.T) (s Segment) {
	number := func(least, most uint64) uint64 { return rapid.Uint64Range(least, most).Draw(t, "number") }
	octets := rapid.SliceOfN(rapid.Byte(), 0, 20)
	extensions := func() (all []Extension) {
		for range rapid.SampledFrom([]int{0, 0, 1, 2, MaxExtensions}).Draw(t, "extensions") {
			all = append(all, Extension{rapid.Byte().Draw(t, "tag"), octets.Draw(t, "value")})
		}
		return all
	}
	const top = math.MaxUint64
	s.Type = rapid.SampledFrom([]Type{0, 1, 2, 3, 4, 7, 8, 9, 12, 13, 14, 15}).Draw(t, "type")
	s.Engine, s.Session, s.Header, s.Trailer = number(0, top), number(0, top), extensions(), extensions()
	switch s.Type {
	case 1, 2, 3:
		s.Checkpoint, s.Report = number(1, top), number(0, top)
		fallthrough
	case 0, 4, 7:
		s.Data = octets.Draw(t, "data")
		s.Client, s.Offset = number(0, top), number(0, top-uint64(len(s.Data)))
	case 8:
		edges := rapid.SliceOfNDistinct(rapid.Uint64(), 2, 12, rapid.ID).Draw(t, "edges")
		slices.Sort(edges)
		s.Report, s.Checkpoint, s.Lower, s.Upper = number(1, top), number(0, top), number(0, edges[0]), edges[len(edges)-1]
		for ; len(edges) >= 2; edges = edges[2:] {
			s.Claims = append(s.Claims, Claim{edges[0] - s.Lower, edges[1] - edges[0]})
		}
	case 9:
		s.Report = number(1, top)
	case 12, 14:
		s.Reason = Reason(number(0, 255))
	}
	return s
})

func TestTheSpecificationsReport(t *testing.T) {
	wire := witness.Hex("08 01 02 00 07 05 ae70 8768 02 00 8f50 9738 8374") // 3.2.2
	want := Segment{Type: Report, Engine: 1, Session: 2, Report: 7, Checkpoint: 5, Upper: 6000, Lower: 1000, Claims: []Claim{{0, 2000}, {3000, 500}}}
	var got Segment
	_, err := got.Parse(wire)
	require.NoError(t, err)
	assert.Equal(t, want, got)
	assert.Equal(t, wire, want.Append(nil))
}

func TestSegmentsComeBackFromBothForms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		segments := rapid.SliceOfN(anySegment, 1, 3).Draw(t, "segments")
		for _, f := range forms {
			var b []byte
			for _, s := range segments {
				b = f.append(&s, b)
			}
			var used Segment
			for _, want := range segments {
				var got Segment
				rest, err := f.parse(&got, b)
				require.NoError(t, err)
				require.Equal(t, want, got)

				_, err = f.parse(&used, b)
				require.NoError(t, err)
				require.Equal(t, want.AppendDescriptor(nil), used.AppendDescriptor(nil), "a used Segment keeps nothing")
				b = rest
			}
			require.Empty(t, b)
		}
	})
}

func TestEveryPrefixOfASegmentIsTruncated(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := anySegment.Draw(t, "segment")
		for _, f := range forms {
			b := f.append(&s, nil)
			for n := range b {
				_, err := f.parse(new(Segment), b[:n])
				require.Equal(t, error(status.Truncated), err, n)
			}
		}
	})
}

// Whatever one form accepts, the other carries unchanged.
func FuzzParse(f *testing.F) {
	for seed := range 12 {
		s := anySegment.Example(seed)
		f.Add(s.Append(nil))
		f.Add(s.AppendDescriptor(nil))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		for i, from := range forms {
			var s, again Segment
			rest, err := from.parse(&s, b)
			if err != nil {
				require.Contains(t, status.All(), err)
				continue
			}
			require.LessOrEqual(t, len(from.append(&s, nil)), len(b)-len(rest))
			to := forms[1-i]
			rest, err = to.parse(&again, to.append(&s, nil))
			require.NoError(t, err)
			require.Empty(t, rest)
			require.Equal(t, s, again)
		}
	})
}

func TestSegmentsAllocateNothing(t *testing.T) {
	var into Segment
	buffer := make([]byte, 0, 4096)
	for seed := range 50 {
		s := anySegment.Example(seed)
		for _, f := range forms {
			assert.Zero(t, testing.AllocsPerRun(2, func() {
				b := f.append(&s, buffer)
				_, _ = f.parse(&into, b)
				_, _ = f.parse(&into, b[:len(b)-1])
			}), "%+v", s)
		}
	}
}
