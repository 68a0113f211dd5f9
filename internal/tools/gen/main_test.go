package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

func TestGeneratedFilesAreFresh(t *testing.T) {
	texts, err := outputs()
	require.NoError(t, err)
	for path, text := range texts {
		got, err := os.ReadFile(filepath.Join(root, path))
		require.NoError(t, err)
		assert.Equal(t, text, string(got), "%s is stale; run go generate ./...", path)
	}
	lists, err := os.ReadDir(filepath.Join(root, listFolder))
	require.NoError(t, err)
	for _, list := range lists {
		path := listFolder + "/" + list.Name()
		assert.NotEmpty(t, texts[path], "%s is no longer generated; remove it", path)
	}
}

func TestAnOperationHasOneNumberInEveryBlock(t *testing.T) {
	other := &block.Block{Name: "other", Ops: []block.Op{{Name: "open", Code: 7}}}
	_, _, err := operationsAndFlags([]*block.Block{block.SNACK, other})
	assert.EqualError(t, err, `other gives "open" the number 7, and an earlier block gives it 1`)
}

func TestConstantsPlaceEachField(t *testing.T) {
	open, _ := block.SNACK.Op(block.OpOpen)
	assert.Equal(t, []constant{{"P_LEN", 6}, {"P_NEXT_AT", 0}, {"P_NEXT_LEN", 4}, {"P_UNIT_AT", 4}, {"P_UNIT_LEN", 2}},
		layoutConstants("P", open.Request))
	report, _ := block.SNACK.Op(block.OpReport)
	assert.Equal(t, []constant{{"P_ACK_AT", 0}, {"P_ACK_LEN", 4}}, layoutConstants("P", report.Response))
}

func TestAPageKeepsItsWordsAndGainsWhatItLacks(t *testing.T) {
	const page = "Before.\n<!-- generated: a -->\nold\n<!-- end -->\nAfter.\n"
	sections := []section{{"a", "$1\n"}, {"b", "new\n"}}
	once, err := refresh(page, sections)
	require.NoError(t, err)
	assert.Equal(t, "Before.\n<!-- generated: a -->\n\n$1\n\n<!-- end -->\nAfter.\n\n## b\n\n<!-- generated: b -->\n\nnew\n\n<!-- end -->\n", once)
	twice, err := refresh(once, sections)
	require.NoError(t, err)
	assert.Equal(t, once, twice)
	_, err = refresh(page, nil)
	assert.ErrorContains(t, err, `nothing is generated as "a"`)
}
