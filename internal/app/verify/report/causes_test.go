package report

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMergedRunKeepsTheCausesThatItsShardsShare(t *testing.T) {
	odd := Cause{Kind: "mismatch", Text: "only at odd lengths"}
	carry := Cause{Kind: "mismatch", Text: "off by one carry"}
	stalled := Cause{Kind: "hang", Text: "only under back-pressure"}
	mismatch, hang := Failure{Kind: "mismatch"}, Failure{Kind: "hang"}
	var m Merger
	for i, b := range []Block{
		{Vectors: 1},
		{Failures: 1, Details: []Failure{mismatch}, Causes: []Cause{odd, carry}},
		{Failures: 2, Details: []Failure{mismatch, hang}, Causes: []Cause{carry, stalled}},
	} {
		require.NoError(t, m.Add("shard", &Report{Shard: Shard{i + 1, 3}, Blocks: []Block{b}}))
	}
	whole, err := m.Report()
	require.NoError(t, err)
	assert.Equal(t, []Cause{carry, stalled}, whole.Blocks[0].Causes)
}

func TestEveryFormatGivesTheCauses(t *testing.T) {
	r := &Report{Blocks: []Block{{Block: "checksum", Failures: 1, Causes: []Cause{{Kind: "mismatch", Text: "not complemented", Advice: "write <form>"}}}}}
	var text, junit, page strings.Builder
	require.NoError(t, r.WriteText(&text))
	require.NoError(t, r.WriteJUnit(&junit))
	require.NoError(t, r.WriteHTML(&page))
	assert.Contains(t, text.String(), "mismatch: not complemented\n    write <form>\n")
	for _, marked := range []string{junit.String(), page.String()} {
		assert.Contains(t, marked, "not complemented")
		assert.Contains(t, marked, "write &lt;form&gt;")
	}
}
