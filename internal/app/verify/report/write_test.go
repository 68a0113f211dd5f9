package report

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/explain"
)

// failing has s wherever a report holds text.
func failing(s string) *Report {
	beat := Port{Valid: true, Ready: true, Last: true, Keep: 3, Data: "220dffffffffffff"}
	return &Report{Run: Run{ID: s, Command: s, Target: s}, Problems: []string{s}, Blocks: []Block{{
		Block: s, Vectors: 2, Failures: 2, Error: s, Coverage: []Bin{{s, s, 0, s}},
		Requirements: []Requirement{{ID: s, Clause: s, Text: s, Kind: s, Unchecked: s, Result: s}},
		Details: []Failure{{
			Suite: s, Index: 1, Vector: s, Kind: s, Message: s, Reproduce: s, Waveform: s,
			Fields: []explain.Field{{Name: s, Expected: s, Actual: s}}, Shrunk: &Shrunk{1, s, s, s},
			Trace: &Trace{Mark: 9, Samples: []Sample{{Clock: 1, In: Port{Valid: true, Keep: 255, Data: s}}, {Clock: 9, Out: beat}}},
		}},
	}}}
}

func parseJUnit(t *testing.T, r *Report) (run junitRun) {
	t.Helper()
	require.NoError(t, xml.Unmarshal([]byte(rendered(t, r.WriteJUnit)), &run))
	return run
}

func TestUsersTextStaysText(t *testing.T) {
	r := failing("<img src=x>\"]]>&\x00\x1b[2J\u202e\uffff\xff")
	assert.Contains(t, parseJUnit(t, r).Suites[0].Cases[0].Failure.Text, `<img src=x>"]]>&\x00\x1b[2J\u202e\uffff`)
	page := rendered(t, r.WriteHTML)
	assert.Contains(t, page, "&lt;img src=x&gt;")
	assert.NotRegexp(t, "<img|<script|<link|url\\(|https?:|ZgotmplZ", page)
	assert.False(t, strings.ContainsAny(page+rendered(t, r.WriteText), "\x00\x1b\u202e"))
}

func TestJUnitCountsItsCases(t *testing.T) {
	run := parseJUnit(t, &Report{Blocks: []Block{
		{Block: "good", Vectors: 1, Judged: true, Coverage: []Bin{{"a", "c", 1, ""}}},
		{Block: "hole", Vectors: 1, Judged: true, Coverage: []Bin{{"a", "c", 0, ""}}},
		{Block: "short", Vectors: 1, Coverage: []Bin{{"a", "c", 0, ""}}},
		{Block: "wrong", Vectors: 1, Failures: 1},
		{Block: "broken", Error: "no compiler"},
		{Block: "idle"},
	}})
	assert.Equal(t, junitCounts{Tests: 8, Failures: 2, Errors: 1}, run.junitCounts)
	assert.Equal(t, "1 coverage bin not hit\n  a (c)", run.Suites[1].Cases[1].Failure.Text)
	assert.Equal(t, 1, run.Suites[5].Skipped)
}

func TestUnhitBinsComeFirst(t *testing.T) {
	assert.Equal(t, []clause{
		{"z", []Bin{{"never", "z", 0, ""}, {"often", "z", 9, ""}}, 1},
		{"a", []Bin{{"once", "a", 1, ""}}, 1},
	}, byClause([]Bin{{"once", "a", 1, ""}, {"often", "z", 9, ""}, {"never", "z", 0, ""}}))
}

func TestTheDiagramFoldsOnlyQuietClocks(t *testing.T) {
	trace := &Trace{Mark: 8}
	for clock := uint64(1); clock <= 10; clock++ {
		trace.Samples = append(trace.Samples, Sample{Clock: clock, In: Port{Valid: clock <= 2, Ready: true, Keep: 3, Data: "220dffff"}})
	}
	trace.Samples = append(trace.Samples, Sample{Clock: 20})
	var texts []string
	for _, l := range newDiagram(trace).Labels {
		texts = append(texts, l.Text)
	}
	assert.Equal(t, "1 2 3–7 8 9 10 9 left out 20 03 03 00000000 00000000 220d 220d", strings.Join(texts, " "))
}

func TestALongDiagramKeepsTheMark(t *testing.T) {
	trace := &Trace{Mark: 500}
	for clock := range uint64(1000) {
		trace.Samples = append(trace.Samples, Sample{Clock: clock, In: Port{Valid: true, Ready: true}})
	}
	columns := fold(trace)
	assert.Len(t, columns, maxColumns)
	assert.Contains(t, columns, column{Sample: trace.Samples[500], clocks: 1, marked: true})
}
