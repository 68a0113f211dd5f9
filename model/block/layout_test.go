package block_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

func allLayouts() (all []block.Layout) {
	for _, b := range block.All() {
		for _, op := range b.Ops {
			all = append(all, op.Request, op.Response)
		}
	}
	return all
}

func TestFieldsAreNamedOnceAndOnlyTheLastVaries(t *testing.T) {
	for _, layout := range allLayouts() {
		seen := map[string]bool{}
		for i, f := range layout {
			assert.Regexp(t, `^[a-z][a-z0-9]*(-[a-z0-9]+)*$`, f.Name)
			assert.NotEmpty(t, f.Title, f.Name)
			assert.NotEmpty(t, f.Form, f.Name)
			assert.False(t, seen[f.Name] || seen["title "+f.Title], "%s is named twice", f.Name)
			assert.True(t, f.Octets > 0 || i == len(layout)-1, f.Name)
			seen[f.Name], seen["title "+f.Title] = true, true
		}
	}
}

func checkFieldsTile(t require.TestingT, layout block.Layout, data []byte) {
	joined := []byte{}
	for _, f := range layout {
		joined = append(joined, layout.Field(data, f.Name)...)
	}
	require.Equal(t, data[:len(joined)], joined)
	require.True(t, !layout.Fits(len(data)) || len(joined) == len(data))
	require.Nil(t, layout.Field(data, "no such field"))
}

func TestFieldsTileWhatFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		layout := rapid.SampledFrom(allLayouts()).Draw(t, "layout")
		length := max(0, layout.Len()+rapid.IntRange(-2, 9).Draw(t, "more"))
		checkFieldsTile(t, layout, append([]byte{}, rapid.SliceOfN(rapid.Byte(), length, length).Draw(t, "data")...))
	})
}

func FuzzLayouts(f *testing.F) {
	f.Add([]byte("fifteen octets."))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, layout := range allLayouts() {
			checkFieldsTile(t, layout, append([]byte{}, data...))
		}
	})
}

// numbers returns the value of each field, in order.
func numbers(layout block.Layout, data []byte) (all []uint64) {
	for _, f := range layout {
		all = append(all, layout.Number(data, f.Name))
	}
	return all
}

// The builders and the models are written by hand, so each is held to the layouts here.
func TestEachBuilderPutsFieldsWhereTheCatalogueSays(t *testing.T) {
	claims := &ltp.Segment{Engine: 1, Session: 2, Report: 3, Checkpoint: 4, Upper: 5, Lower: 6}
	for _, c := range []struct {
		block   *block.Block
		request block.Request
		names   []string // of the fields that hold 1, 2, 3 and so on
	}{
		{block.SNACK, block.SNACKOpen(0, 1, 2), []string{"next", "unit"}},
		{block.SNACK, block.SNACKSegment(0, snack.Range{Start: 1, End: 2}), []string{"start", "end"}},
		{block.SNACK, block.SNACKReport(0, true, 1), []string{"space"}},
		{block.LTPReport, block.LTPSegment(0, 1, 2), []string{"start", "end"}},
		{block.LTPReport, block.LTPClaims(0, claims, 7), []string{"engine", "session", "report", "checkpoint", "upper", "lower", "mtu"}},
		{
			block.Compress, block.HeaderOpen(0, compress.Context{SrcPort: 1, DstPort: 2, Seq: 3, Ack: 4, Window: 5, ID: 6}),
			[]string{"source-port", "destination-port", "seq", "ack", "window", "id"},
		},
	} {
		op, ok := c.block.OpOf(c.request)
		require.True(t, ok)
		assert.Len(t, op.Request, len(c.names))
		for i, name := range c.names {
			assert.EqualValues(t, i+1, op.Request.Number(c.request.Data, name), "%s %s %s", c.block.Name, op.Name, name)
		}
	}
}

func TestTheRecordOfOptionsIsAsTheCatalogueSays(t *testing.T) {
	wire := witness.Hex("08 01 02 03 0004 0005 06 07 0008 0009 000a 0000000b 0c 0d 000e 000f 0010 00000000")
	assert.Equal(t, []uint64{8, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 0}, numbers(block.SCPSOptions.Ops[0].Response, wire))
	var r ipep.Record
	require.NoError(t, r.Parse(wire))
	layout := block.SCPSOptions.Ops[0].Response
	for name, got := range map[string]any{
		"present": r.Present, "capabilities": r.Capabilities.Bits, "id": r.Capabilities.ID,
		"snacks": r.SNACKs, "hole-offset": r.HoleOffset, "hole-size": r.HoleSize, "vector-length": r.VectorLen,
		"service-tag": r.Session.Tag, "session": r.Session.ID, "option-data": r.OptionData,
		"target-port": r.Target.Port(), "target-address": r.Target.Addr().As4()[3],
		"vendors": r.Vendors, "others": r.Others, "vendor": r.VendorID, "other-space": r.OtherSpace, "other-type": r.OtherType,
	} {
		assert.EqualValues(t, layout.Number(wire, name), got, name)
	}
}

func TestTheLargestRequestSucceedsAndReachesTheLimit(t *testing.T) {
	varies := func(op block.Op) bool { return len(op.Request) > 0 && op.Request[len(op.Request)-1].Octets == 0 }
	for _, b := range block.All() {
		requests := b.Largest()
		require.Equal(t, slices.ContainsFunc(b.Ops, varies), len(requests) > 0,
			"%s needs `largest` if, and only if, its requests vary in length", b.Name)
		if len(requests) == 0 {
			continue
		}
		m, longest := start(t, b), 0
		for _, r := range requests {
			out, s := m.Process(nil, r)
			assert.Contains(t, []status.Status{status.OK, status.Uncompressed}, s, b.Name)
			longest = max(len(r.Data), len(out))
		}
		longer := requests[len(requests)-1]
		longer.Data = append(longer.Data, make([]byte, 8)...)
		_, s := m.Process(nil, longer)
		assert.True(t, s.IsError(), "%s: %s", b.Name, s.String())
		// Stray octets spoil a packet of any length, so another error shows no limit.
		if s != status.TooLong {
			assert.GreaterOrEqual(t, longest, ip.MaxStored, b.Name)
		}
	}
}
