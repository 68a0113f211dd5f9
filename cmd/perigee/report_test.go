package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
)

func TestReportJudgesTheWholeRun(t *testing.T) {
	t.Chdir(t.TempDir())
	save := func(name, id string, index, hits, failures int) {
		r := report.Report{Run: report.Run{ID: id}, Shard: report.Shard{Index: index, Count: 2}, Blocks: []report.Block{
			{Block: "snack", Vectors: 5, Failures: failures, Judged: true, Coverage: []report.Bin{{Name: "rare", Hits: hits}}},
		}}
		require.NoError(t, saveIfAsked(name, r.WriteJSON))
	}
	save("first", "a", 1, 0, 0)
	save("second", "a", 2, 1, 0)
	save("unhit", "a", 2, 0, 0)
	save("wrong", "a", 2, 1, 1)
	save("foreign", "b", 2, 1, 0)
	for _, c := range []struct {
		files        []string
		status       int
		cause, title string
	}{
		{[]string{"second", "first"}, 0, "", "Passed"},
		{[]string{"first", "absent"}, exitUsage, "absent", "Incomplete"},
		{[]string{"first", "unhit"}, exitFailure, "1 coverage bin not hit", "Failed"},
		{[]string{"first", "wrong"}, exitFailure, "1 failure", "Failed"},
		{[]string{"second"}, exitUsage, "no report for 1 of 2 shards: 1", "Incomplete"},
		{[]string{"first", "second", "second"}, exitUsage, "both shard 2/2", "Incomplete"},
		{[]string{"first", "foreign"}, exitUsage, "different runs", "Incomplete"},
	} {
		_, stderr, status := perigee(t, append([]string{"report", "--html", "r.html", "--junit", "r.xml"}, c.files...)...)
		assert.Equal(t, c.status, status, c.files)
		assert.Contains(t, stderr, c.cause)
		page, err := os.ReadFile("r.html")
		require.NoError(t, err)
		assert.Contains(t, string(page), "<h1>"+c.title)
		junit, err := os.ReadFile("r.xml")
		require.NoError(t, err)
		if c.status != 0 {
			assert.Regexp(t, "<(failure|error) ", string(junit))
		}
	}
	_, stderr, _ := perigee(t, "report", "first", "second", "--html", "./first")
	assert.Contains(t, stderr, "is an input")
	stdout, _, _ := perigee(t, "report", "first", "second", "--json")
	assert.Contains(t, stdout, `{"block":"snack","vectors":10,"failures":0,`)
}
