package report

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// shard passes, and hits only its own bin.
func shard(index, of int) *Report {
	b := Block{Block: "checksum", Vectors: 10, Clocks: 100, Seconds: 0.5, OctetsIn: 80, OctetsOut: 20, Judged: true}
	for i := 1; i <= of; i++ {
		b.Coverage = append(b.Coverage, Bin{Name: fmt.Sprint("bin ", i), Clause: "RFC 1071"})
	}
	b.Coverage[index-1].Hits = index
	b.Requirements = []Requirement{{ID: "ONE", Vectors: index}}
	return &Report{Run: Run{ID: "abc", Seed: 1<<64 - 1, Width: 64}, Shard: Shard{index, of}, Blocks: []Block{b}}
}

func rendered(t testing.TB, write func(io.Writer) error) string {
	t.Helper()
	var s strings.Builder
	require.NoError(t, write(&s))
	return s.String()
}

func merge(shards ...*Report) (*Report, error) {
	var m Merger
	for i, r := range shards {
		if err := m.Add(fmt.Sprint("file", i), r); err != nil {
			return nil, err
		}
	}
	return m.Report()
}

func TestShardsAddUpInAnyOrder(t *testing.T) {
	a, b, c := shard(1, 3), shard(2, 3), shard(3, 3)
	assert.NoError(t, a.Failed(), "one shard need not hit every bin")
	for _, order := range [][]*Report{{a, b, c}, {c, a, b}} {
		whole, err := merge(order...)
		require.NoError(t, err)
		assert.NoError(t, whole.Failed())
		assert.NoError(t, whole.Err())
		assert.Equal(t, []Block{{
			Block: "checksum", Vectors: 30, Clocks: 300, Seconds: 1.5, OctetsIn: 240, OctetsOut: 60, Judged: true,
			Coverage:     []Bin{{"bin 1", "RFC 1071", 1, ""}, {"bin 2", "RFC 1071", 2, ""}, {"bin 3", "RFC 1071", 3, ""}},
			Requirements: []Requirement{{ID: "ONE", Vectors: 6}},
		}}, whole.Blocks)
	}
}

func TestOneBadShardSpoilsTheRun(t *testing.T) {
	for cause, spoil := range map[string]func(*Report){
		"different runs":         func(r *Report) { r.Run.ID = "other" },
		"are both shard 1/2":     func(r *Report) { r.Shard.Index = 1 },
		"file1 is one of 3":      func(r *Report) { r.Shard.Count = 3 },
		"not those of the other": func(r *Report) { r.Blocks[0].Coverage[0].Name = "other" },
		"requirements of":        func(r *Report) { r.Blocks[0].Requirements[0].ID = "OTHER" },
		"2 failures":             func(r *Report) { r.Blocks[0].Failures = 2 },
		"1 coverage bin not hit": func(r *Report) { r.Blocks[0].Coverage[1].Hits, r.Blocks[0].Judged = 0, false },
		"shard 2/2: no compiler": func(r *Report) { r.Blocks[0] = Block{Block: "checksum", Error: "no compiler"} },
		"interrupted":            func(r *Report) { r.Problems = []string{"interrupted"} },
	} {
		bad := shard(2, 2)
		spoil(bad)
		whole, err := merge(shard(1, 2), bad)
		if err == nil {
			err = fmt.Errorf("%w %w", whole.Failed(), whole.Err())
			assert.Regexp(t, "<(failure|error) ", rendered(t, whole.WriteJUnit), cause)
			assert.Regexp(t, "<h1>(Failed|Incomplete)", rendered(t, whole.WriteHTML), cause)
			assert.NotContains(t, rendered(t, whole.WriteText), passed, cause)
		}
		assert.ErrorContains(t, err, cause)
	}
}

func TestMissingShardsStayMissing(t *testing.T) {
	whole, err := merge(shard(5, 8), shard(2, 8), shard(6, 8))
	require.NoError(t, err)
	saved, err := Read("merged", strings.NewReader(rendered(t, whole.WriteJSON)))
	require.NoError(t, err)
	again, err := merge(saved)
	require.NoError(t, err)
	assert.EqualError(t, again.Err(), "no report for 5 of 8 shards: 1,3-4,7-8")
	assert.NoError(t, again.Failed(), "the missing shards might have hit the other bins")
}

func TestARunWithNoVectorsIsIncomplete(t *testing.T) {
	idle := &Report{Run: Run{ID: "abc"}, Shard: Shard{1, 2}, Blocks: []Block{{Block: "snack"}}}
	assert.NoError(t, idle.Err())
	other := *idle
	other.Shard.Index = 2
	whole, err := merge(idle, &other)
	require.NoError(t, err)
	assert.ErrorContains(t, whole.Err(), "nothing was checked")
}

func TestBadReportsAreRefused(t *testing.T) {
	good := rendered(t, shard(1, 2).WriteJSON)
	with := func(old, replacement string) string { return strings.Replace(good, old, replacement, 1) }
	for text, cause := range map[string]string{
		" \n":                                 "r.json: the file is empty",
		good[:40]:                             "r.json:1:40: unexpected end",
		good + good:                           "r.json:2:1: invalid character",
		"[]":                                  "a report is one JSON object",
		`{"blocks":[]}`:                       "not a report",
		with(`"version":1`, `"version":2`):    "has version 2",
		with(`"abc"`, `""`):                   "run.id is missing",
		with(`"index":1`, `"index":3`):        "shard is 3/2",
		with(`"failures":0,`, ""):             `blocks[0] has no "failures"`,
		with(`ures":0`, `ures":-1`):           "negative",
		with(`"hits":0`, `"hits":-1`):         "negative",
		with(`"vectors":10`, `"vectors":"x"`): "blocks.vectors cannot be string",
		with(`"coverage":`, `"other":`):       "has no bins",
		with(`"coverage":`, `"details":[{}],"coverage":`): "more failures than it counts",
	} {
		_, err := Read("r.json", strings.NewReader(text))
		assert.ErrorContains(t, err, cause)
	}
}

// checkRead requires that whatever is accepted can be saved again and drawn.
func checkRead(t *testing.T, b []byte) (accepted bool) {
	t.Helper()
	r, err := Read("r.json", bytes.NewReader(b))
	if err != nil {
		require.ErrorContains(t, err, "r.json")
		return false
	}
	saved := rendered(t, r.WriteJSON)
	again, err := Read("saved", strings.NewReader(saved))
	require.NoError(t, err)
	require.Equal(t, saved, rendered(t, again.WriteJSON))
	whole, err := merge(r)
	require.NoError(t, err)
	parseJUnit(t, whole)
	require.Contains(t, rendered(t, whole.WriteHTML), "</html>")
	return true
}

func TestDamagedReportsAreRefusedOrUsable(t *testing.T) {
	good, random, accepted := rendered(t, failing("name").WriteJSON), rand.New(rand.NewPCG(1, 2)), 0
	for range 500 {
		b := []byte(good)
		b[random.IntN(len(b))] = "019-\"{},a\xff"[random.IntN(10)]
		if checkRead(t, b) {
			accepted++
		}
	}
	assert.InDelta(t, 250, accepted, 200)
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(rendered(f, failing("name").WriteJSON)))
	f.Fuzz(func(t *testing.T, b []byte) { checkRead(t, b) })
}
