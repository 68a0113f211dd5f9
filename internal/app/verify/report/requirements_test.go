package report

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// eachResult has a requirement with each result that a whole run can give, and a false result for each.
func eachResult() *Report {
	return &Report{Run: Run{ID: "abc", Target: "a core, within its limits", Command: "perigee verify"}, Blocks: []Block{{
		Block: "snack", Vectors: 9, Failures: 2,
		Coverage: []Bin{{"hit", "RFC 1", 3, "MET"}, {"missed", "RFC 1", 0, "MET"}},
		Requirements: []Requirement{
			{ID: "MET", Clause: "RFC 1", Text: "So.", Kind: "standard", Vectors: 3, Result: broken},
			{ID: "WAIVED", Vectors: 4, Failures: 2, Unchecked: "no stalls", Result: met},
			{ID: "UNCOVERED", Result: met},
			{ID: "BROKEN", Clause: "RFC 2", Text: "Thus.", Kind: "choice", Vectors: 4, Failures: 2, Result: met},
		},
	}}}
}

func TestJUnitHasACaseForEachRequirement(t *testing.T) {
	suite := parseJUnit(t, eachResult()).Suites[0]
	assert.Equal(t, []junitProperty{{"checked", "a core, within its limits"}, {"command", "perigee verify"}}, suite.Properties)
	require.Len(t, suite.Cases, 5)
	assert.Equal(t, junitCase{Class: "perigee.snack", Name: "MET", Time: "0.000", Output: "RFC 1: So.\n3 vectors, 1/2 bins hit"}, suite.Cases[1])
	assert.Equal(t, "not-checked: no stalls", suite.Cases[2].Skipped.Message)
	assert.Equal(t, "not-covered: no vector exercised it", suite.Cases[3].Skipped.Message)
	assert.Equal(t, "2 of 4 vectors failed\nPerigee's choice; see RFC 2: Thus.\n4 vectors, 0/0 bins hit", suite.Cases[4].Failure.Text)
	assert.Equal(t, junitCounts{Tests: 5, Failures: 2}, suite.junitCounts)
}

func TestThePageListsTheWorstRequirementsFirst(t *testing.T) {
	page := rendered(t, eachResult().WriteHTML)
	ids := regexp.MustCompile(`<td><code>\w+`).FindAllString(page, -1)
	assert.Equal(t, "BROKEN UNCOVERED WAIVED MET", strings.ReplaceAll(strings.Join(ids, " "), "<td><code>", ""))
	assert.Contains(t, page, `<a href="#requirements-0">1/4</a>`)
}

func TestASavedRequirementCannotCancelAFailure(t *testing.T) {
	r := eachResult()
	r.Blocks[0].Requirements[0].Failures = -2
	_, err := Read("shard.json", strings.NewReader(rendered(t, r.WriteJSON)))
	assert.ErrorContains(t, err, "shard.json: blocks[0] has a number that is negative")
}

func TestOneShardThatWasCutShortLeavesTheRunsRequirementsIncomplete(t *testing.T) {
	cut := shard(1, 2)
	cut.Blocks[0].CutShort = true
	whole, err := merge(cut, shard(2, 2))
	require.NoError(t, err)
	assert.Equal(t, unfinished, whole.judgedRequirements(whole.Blocks[0])[0].Result)
}
