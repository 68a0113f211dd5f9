package verify

import (
	"context"
	"errors"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
	"github.com/perigee-hdl/perigee/vectors/captures"
)

// tampering is a target that passes the expected answers through a function.
type tampering func(*vectors.Vector, *harness.Response) error

func (f tampering) open(context.Context, *block.Block, block.Params) (Target, error) { return f, nil }

func (f tampering) Run(_ context.Context, _ harness.Options, all iter.Seq2[vectors.Vector, error], answer func(*vectors.Vector, *harness.Response)) (clocks uint64, _ error) {
	for v, err := range all {
		r := harness.Response{Status: v.Status, Data: append([]byte(nil), v.Response...)}
		if err = errors.Join(err, f(&v, &r)); err != nil {
			return clocks, err
		}
		answer(&v, &r)
		clocks++
	}
	return clocks, nil
}

var honest = tampering(func(*vectors.Vector, *harness.Response) error { return nil })

func TestComparison(t *testing.T) {
	long := make([]byte, 100)
	changed := append(make([]byte, 70), append([]byte{0xab}, long[71:]...)...)
	for _, c := range []struct {
		want vectors.Vector
		got  harness.Response
		says string // empty for a match
	}{
		{vectors.Vector{Response: []byte{1}}, harness.Response{Data: []byte{1}}, ""},
		{vectors.Vector{Status: status.TooLong}, harness.Response{Status: status.TooLong, Data: []byte{1}}, ""},
		{vectors.Vector{Status: status.TooLong}, harness.Response{Status: status.BadSlot}, "the status is bad-slot, expected too-long"},
		{vectors.Vector{}, harness.Response{Status: 200}, "the status is 200, expected ok"},
		{vectors.Vector{Status: status.SYN, Response: []byte{1}}, harness.Response{Status: status.SYN, Data: []byte{2}}, "octet 0 is 0x02, expected 0x01"},
		{vectors.Vector{Response: long}, harness.Response{Data: changed}, "octet 70 is 0xab, expected 0x00"},
		{vectors.Vector{Response: long}, harness.Response{Data: changed}, "actual    from 56: 0000000000000000 000000000000ab00 "},
		{vectors.Vector{Response: long}, harness.Response{Data: long[:96]}, "octet 96 is the end of the packet, expected 0x00"},
		{vectors.Vector{}, harness.Response{Data: []byte{0}}, "octet 0 is 0x00, expected the end of the packet"},
	} {
		assert.Equal(t, c.says == "", Matches(&c.want, &c.got), c)
		if c.says != "" {
			assert.Contains(t, difference(&c.want, &c.got), c.says)
		}
	}
}

func TestDefaultRunHasCasesGeneratedVectorsAndCaptures(t *testing.T) {
	p, err := NewPlan(Options{Seed: 9, Count: 10, Width: DefaultWidth})
	require.NoError(t, err)
	require.Len(t, p.jobs, len(block.All()))
	for _, j := range p.jobs {
		var names []string
		for _, s := range j.sources {
			names = append(names, s.name)
		}
		assert.Equal(t, append([]string{"the written cases", "the generated vectors"}, captures.Names()...), names)
		assert.EqualValues(t, 9, j.sources[1].Seed)
	}
}

func TestEveryMismatchIsCountedAndTheFirstAreDescribed(t *testing.T) {
	wrong := tampering(func(_ *vectors.Vector, r *harness.Response) error {
		r.Status++
		return nil
	})
	report := run(t, Options{Blocks: []string{"CHECKSUM", "checksum"}, Seed: 5, Count: 10, Width: 128}, wrong.open)
	require.Len(t, report.Blocks, 1)
	b := report.Blocks[0]
	assert.Equal(t, b.Vectors, b.Failures)
	assert.Len(t, b.Details, maxDetails)
	assert.Contains(t, asText(t, report), "number 1 of the written cases\n")
	assert.Contains(t, asText(t, report), "reproduce: perigee verify checksum --seed 5 --count 0 --width 128\n")
	assert.Regexp(t, `and \d+ more\n(?s:.*)FAIL\n$`, asText(t, report))
}

func TestViolationEndsOnlyItsSuite(t *testing.T) {
	hangs := tampering(func(v *vectors.Vector, _ *harness.Response) error {
		if strings.HasSuffix(v.Name, "-4") && v.Covers != "capture" {
			return &harness.Violation{Rule: "hang", Detail: "nothing moves", Clock: 77, Vector: v.Name}
		}
		return nil
	})
	o := Options{Blocks: []string{"snack"}, Seed: 1, Count: 10, Width: DefaultWidth}
	report := run(t, o, hangs.open)
	require.NoError(t, report.Err())
	assert.Equal(t, 1, report.Failures())
	assert.Equal(t, run(t, o, honest.open).Blocks[0].Vectors-6, report.Blocks[0].Vectors)
	assert.Contains(t, asText(t, report),
		"number 4 of the generated vectors\n  hang at clock 77: nothing moves\n  reproduce: perigee verify snack --seed 1 --count 10\n")
}

func TestBlockThatCannotBeBuiltDoesNotStopTheOthers(t *testing.T) {
	broken := errors.New("a syntax error")
	report := run(t, Options{Width: DefaultWidth}, func(_ context.Context, b *block.Block, _ block.Params) (Target, error) {
		if b.HasContexts {
			return nil, broken
		}
		return honest, nil
	})
	assert.EqualError(t, report.Err(), "a syntax error")
	assert.Regexp(t, `sdnv-decode .* pass\nsnack .* ERROR\n`, asText(t, report))
	var s strings.Builder
	require.NoError(t, report.WriteJSON(&s))
	assert.Contains(t, s.String(), `"error":"a syntax error"`)
}

func TestUnsupportedWidthLeavesUnnamedBlocksOut(t *testing.T) {
	report := run(t, Options{Width: 128}, honest.open)
	var narrow []string
	for _, b := range block.All() {
		if !slices.Contains(b.Widths, 128) {
			narrow = append(narrow, b.Name)
		}
	}
	require.Contains(t, narrow, "snack")
	assert.Len(t, report.Blocks, len(block.All())-len(narrow))
	assert.Equal(t, []string{"left out, for lack of a 128-bit version: " + strings.Join(narrow, ", ")}, report.Notes)
}

func TestCaptureNeedNotFeedEveryBlockUnlessItIsNamed(t *testing.T) {
	content, err := captures.FS.ReadFile("ltp-red.pcap")
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "udp.pcap")
	require.NoError(t, os.WriteFile(path, content[:len(content)-1], 0o666))

	report := run(t, Options{Captures: []string{path}, Width: DefaultWidth}, honest.open)
	assert.NoError(t, report.Err())
	assert.Contains(t, report.Notes, "the input has no vectors for snack")
	assert.Equal(t, 1, strings.Count(strings.Join(report.Notes, "\n"), path), "the cut-off file is reported once")

	report = run(t, Options{Blocks: []string{"checksum", "snack"}, Captures: []string{path}, Width: DefaultWidth}, honest.open)
	assert.ErrorContains(t, report.Err(), "no vectors for snack")
}

func TestCancelledRunIsNoPass(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p, err := NewPlan(Options{Width: DefaultWidth})
	require.NoError(t, err)
	_, err = p.Run(ctx, rtl(t, DefaultWidth), io.Discard)
	assert.ErrorIs(t, err, context.Canceled)
}
