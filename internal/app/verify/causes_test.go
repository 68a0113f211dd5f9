package verify

import (
	"context"
	"encoding/binary"
	"iter"
	"math/bits"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/adapter"
	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/app/verify/usercore"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// coreWithin is a team's core that has the contract's ports, and no RTL.
func coreWithin(b *block.Block, l vectors.Limits) *usercore.Core {
	a := &adapter.Adapter{Width: DefaultWidth, Lanes: DefaultWidth / 8, Limits: l}
	return &usercore.Core{Adapter: a, Map: coremap.Contract(b), Params: block.DefaultParams()}
}

func TestWhatMismatchesHaveInCommonIsNamed(t *testing.T) {
	const spoiled = 0x1234
	when := func(holds func(block.Request) bool) func(block.Request, uint16) uint16 {
		return func(r block.Request, right uint16) uint16 {
			if holds(r) {
				return right ^ spoiled
			}
			return right
		}
	}
	oneFold := func(r block.Request, _ uint16) uint16 {
		total := uint32(r.Arg)
		for at := 0; at < len(r.Data); at += 2 {
			total += uint32(checksum.Sum(r.Data[at:min(at+2, len(r.Data))], 0))
		}
		return ^uint16(total + total>>16)
	}
	for says, c := range map[string]struct {
		fault func(block.Request, uint16) uint16
		keys  []string
	}{
		"off by one carry, as when a fold is missing": {oneFold, nil},
		"off by several carries, as when they are not added back, or a sum is too narrow": {
			func(_ block.Request, n uint16) uint16 { return checksum.Add(n, 8) }, nil,
		},
		"the right octets swapped": {func(_ block.Request, n uint16) uint16 { return bits.ReverseBytes16(n) }, []string{"result.order"}},
		"not complemented":         {func(_ block.Request, n uint16) uint16 { return ^n }, []string{"result.form"}},
		"the right octets swapped and not complemented": {
			func(_ block.Request, n uint16) uint16 { return ^bits.ReverseBytes16(n) }, []string{"result.order", "result.form"},
		},
		"the other form of zero, 0000 for ffff or the reverse": {func(_ block.Request, n uint16) uint16 { return n % 0xffff }, nil},
		"only at odd lengths":                             {when(func(r block.Request) bool { return len(r.Data)%2 == 1 }), []string{"limits.multiple-of"}},
		"only when the last beat has fewer than 8 octets": {when(func(r block.Request) bool { return len(r.Data)%8 != 0 }), []string{"limits.multiple-of"}},
		"only past a length of 100 octets":                {when(func(r block.Request) bool { return len(r.Data) > 100 }), []string{"limits.max-packet"}},
		"only below a length of 4 octets":                 {when(func(r block.Request) bool { return len(r.Data) < 4 }), []string{"limits.min-packet"}},
		"only at a length of 37 octets":                   {when(func(r block.Request) bool { return len(r.Data) == 37 }), nil},
		"only for empty requests":                         {when(func(r block.Request) bool { return len(r.Data) == 0 }), []string{"limits.min-packet"}},
		"only with an initial value":                      {when(func(r block.Request) bool { return r.Arg%2 == 1 }), []string{"request.argument"}},
		"most vectors fail":                               {when(func(block.Request) bool { return true }), []string{"reset", "tie"}},
		"":                                                {when(func(r block.Request) bool { return checksum.Sum(r.Data, r.Arg)%97 == 1 }), nil},
	} {
		t.Run(says, func(t *testing.T) {
			faulty := tampering(func(v *vectors.Vector, r *harness.Response) error {
				binary.BigEndian.PutUint16(r.Data, c.fault(v.Request, binary.BigEndian.Uint16(r.Data)))
				return nil
			})
			o := Options{Blocks: []string{"checksum"}, Seed: 1, Count: 5000, Core: coreWithin(block.Checksum, vectors.Limits{})}
			b := run(t, o, faulty.open).Blocks[0]
			require.Positive(t, b.Failures)
			if says == "" {
				assert.Empty(t, b.Causes)
				return
			}
			require.Len(t, b.Causes, 1)
			assert.Equal(t, []any{says, c.keys}, []any{b.Causes[0].Text, b.Causes[0].Keys})
		})
	}
}

func TestTraitsOfPacketsAreNamed(t *testing.T) {
	noIPv6 := tampering(func(v *vectors.Vector, r *harness.Response) error {
		if !v.Status.IsError() && v.Request.Data[0]>>4 == 6 {
			r.Status++
		}
		return nil
	})
	o := Options{Blocks: []string{"ip-checksum"}, Seed: 1, Count: 3000, Core: coreWithin(block.IPChecksum, vectors.Limits{})}
	assert.Contains(t, asText(t, run(t, o, noIPv6.open)), "mismatch: only over IPv6\n    if the core is not meant to take these, say so in limits.ip\n")

	o.Core, o.Width = nil, DefaultWidth
	assert.Contains(t, run(t, o, noIPv6.open).Blocks[0].Causes, report.Cause{Kind: mismatch, Text: "only over IPv6"}, "Perigee's RTL has no map")
}

func TestStatusThatEveryMismatchHasIsNamed(t *testing.T) {
	misjudges := tampering(func(v *vectors.Vector, r *harness.Response) error {
		if v.Status == status.OK && checksum.Sum(v.Request.Data, 0)%7 == 1 {
			r.Status = status.BadIPChecksum
		}
		return nil
	})
	r := run(t, Options{Blocks: []string{"ip-checksum"}, Seed: 1, Count: 3000, Width: DefaultWidth}, misjudges.open)
	assert.Contains(t, asText(t, r), "mismatch: the status bad-ip-checksum, where ok is right\n")
}

// slipping is a target that gives each response as many times as it is told, and then ends
// a stretch as the harness does.
type slipping func(*vectors.Vector) int

func (f slipping) open(context.Context, *block.Block, block.Params) (Target, error) { return f, nil }

func (f slipping) Run(_ context.Context, _ harness.Options, all iter.Seq2[vectors.Vector, error], answer func(*vectors.Vector, *harness.Response)) (uint64, error) {
	var owed []vectors.Vector
	var given []harness.Response
	drain := func() error {
		switch {
		case len(owed) > 0:
			return &harness.Violation{Rule: harness.Hang, Detail: "no response comes", Vector: owed[0].Name, Unanswered: owed}
		case len(given) > 0:
			return &harness.Violation{Rule: harness.Unsolicited, After: true}
		}
		return nil
	}
	for v, err := range all {
		if err != nil {
			return 0, err
		}
		if v.Reset && drain() != nil {
			break
		}
		owed = append(owed, v)
		for range f(&v) {
			given = append(given, harness.Response{Status: v.Status, Data: v.Response})
		}
		for len(owed) > 0 && len(given) > 0 {
			answer(&owed[0], &given[0])
			owed, given = owed[1:], given[1:]
		}
	}
	return 0, drain()
}

func TestSlipIsOneFailure(t *testing.T) {
	const inARow = -1
	for _, c := range []struct {
		name, block, kind string
		times, every      int
	}{
		{"one lost", "checksum", lostResponse, 0, 0},
		{"many lost", "checksum", lostResponse, 0, 3},
		{"hundreds lost in a row", "checksum", lostResponse, 0, inARow},
		{"one repeated", "checksum", harness.RepeatedResponse, 2, 0},
		{"all repeated", "checksum", harness.RepeatedResponse, 2, 1},
		{"one lost among statuses", "ip-checksum", lostResponse, 0, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			since := -1
			target := slipping(func(v *vectors.Vector) int {
				if since >= 0 || strings.HasSuffix(v.Name, "-1073") && v.Covers != "capture" {
					since++
				}
				again := c.every > 0 && since%c.every == 0 || c.every == inARow && since < 700
				if v.Covers != "capture" && (since == 0 || since > 0 && again) {
					return c.times
				}
				return 1
			})
			r := run(t, Options{Blocks: []string{c.block}, Seed: 1, Count: 3000, Width: DefaultWidth}, target.open)
			b := r.Blocks[0]
			require.Equal(t, 1, b.Failures, asText(t, r))
			assert.Equal(t, c.kind, b.Details[0].Kind)
			assert.InDelta(t, 1074, b.Details[0].Index, 2, "equal responses hide just which it was")
			assert.Empty(t, b.Causes)
		})
	}
}

func TestSlipInASuiteWithNoResetsIsOneFailure(t *testing.T) {
	suite := vectors.Generate(block.Checksum, block.DefaultParams(), 1, 3*historyVectors)
	var all []vectors.Vector
	for v, err := range suite.Vectors {
		require.NoError(t, err)
		v.Reset = false
		all = append(all, v)
	}
	suite.Vectors = stream(all)
	loses := slipping(func(v *vectors.Vector) int {
		if v.Name == all[99].Name {
			return 0
		}
		return 1
	})
	r := new(tally)
	require.NoError(t, r.check(t.Context(), loses, source{Suite: suite}, func() {}))
	require.Equal(t, 1, r.Failures)
	assert.Equal(t, lostResponse, r.Details[0].Kind)
}

func TestTraitOfRequestsThatGetNoResponseIsFound(t *testing.T) {
	for says, unanswered := range map[string]func(length int) bool{
		"only at a length of 37 octets":     func(length int) bool { return length == 37 },
		"only for empty requests":           func(length int) bool { return length == 0 },
		"only past a length of 1024 octets": func(length int) bool { return length > 1100 },
		"only at odd lengths":               func(length int) bool { return length%2 == 1 },
	} {
		target := slipping(func(v *vectors.Vector) int {
			if unanswered(len(v.Request.Data)) {
				return 0
			}
			return 1
		})
		r := &tally{options: Options{Seed: 1, NoStalls: true, Width: 16}}
		require.NoError(t, r.check(t.Context(), target, source{Suite: vectors.Generate(block.Checksum, block.DefaultParams(), 1, 1000)}, func() {}))
		s := shrunk(t, target, r)
		causes, err := s.needs(t.Context(), s.best.vectors, r.leads[0].history, r.options)
		require.NoError(t, err)
		assert.Equal(t, []report.Cause{{Text: says}}, causes)
	}
}

func TestWrongAnswerBeforeAHangIsNoSlip(t *testing.T) {
	dies := tampering(func(v *vectors.Vector, r *harness.Response) error {
		switch {
		case v.Covers == "capture":
		case strings.HasSuffix(v.Name, "-50"):
			r.Data[0] ^= 0x55
		case strings.HasSuffix(v.Name, "-90"):
			return &harness.Violation{Rule: harness.Hang, Detail: "no response comes", Vector: v.Name}
		}
		return nil
	})
	b := run(t, Options{Blocks: []string{"checksum"}, Seed: 1, Count: 100, Width: DefaultWidth}, dies.open).Blocks[0]
	require.Len(t, b.Details, 2)
	assert.Equal(t, []string{mismatch, harness.Hang}, []string{b.Details[0].Kind, b.Details[1].Kind})
}

// The core has two faults. Shortening the request that shows one must not end at the other.
func TestShrunkSuiteFailsInTheSameWayInsideTheLimits(t *testing.T) {
	faulty := tampering(func(v *vectors.Vector, r *harness.Response) error {
		switch {
		case len(v.Request.Data) < 12:
			r.Data[0] ^= 0x55
		case len(v.Request.Data) >= 30:
			r.Data[0], r.Data[1] = r.Data[1], r.Data[0]
		}
		return nil
	})
	for _, c := range []struct {
		limits vectors.Limits
		octets int
	}{{vectors.Limits{}, 30}, {vectors.Limits{MinPacket: 41}, 41}, {vectors.Limits{Step: 8, Remainder: 4}, 36}} {
		long := block.Request{Data: []byte(strings.Repeat("perigee sums", 11))}
		header := vectors.Header{Block: block.Checksum, Params: block.DefaultParams()}
		r := &tally{options: Options{Core: coreWithin(block.Checksum, c.limits)}}
		suite := vectors.Suite{Header: header, Vectors: stream(answered(t, block.Checksum, []block.Request{long}))}
		require.NoError(t, r.check(t.Context(), faulty, source{Suite: suite}, func() {}))
		s := shrunk(t, faulty, r)
		assert.Len(t, s.best.vectors[0].Request.Data, c.octets)
	}
}

// queueing is a target that gets every odd length wrong, and hangs at its twentieth request.
type queueing struct{}

func (queueing) Run(ctx context.Context, o harness.Options, all iter.Seq2[vectors.Vector, error], answer func(*vectors.Vector, *harness.Response)) (uint64, error) {
	taken := 0
	return tampering(func(v *vectors.Vector, r *harness.Response) error {
		taken++
		if taken == 20 {
			return &harness.Violation{Rule: harness.Hang, Detail: "no response comes", Vector: v.Name, Unanswered: []vectors.Vector{*v}}
		}
		r.Data[0] ^= byte(len(v.Request.Data) % 2)
		return nil
	}).Run(ctx, o, all, answer)
}

func TestShrunkSuiteHoldsNoOtherFault(t *testing.T) {
	var requests []block.Request
	for i := range 60 {
		requests = append(requests, block.Request{Data: []byte(strings.Repeat("x", 2+i%3))})
	}
	header := vectors.Header{Block: block.Checksum, Params: block.DefaultParams()}
	h := &history{header: header, vectors: answered(t, block.Checksum, requests), failing: 59}
	s := &shrinker{trial: trial{target: queueing{}, header: header, manner: manner{kind: harness.Hang}}}
	s.shrink(t.Context(), h, Options{})
	require.NotNil(t, s.best)
	require.Len(t, s.best.vectors, 20)
	for _, v := range s.best.vectors[:19] {
		assert.Zero(t, len(v.Request.Data)%2, v.Name)
	}
}
