package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

func TestGeneratedFilesAreFresh(t *testing.T) {
	texts := map[string]string{}
	for _, s := range stages {
		some, err := s()
		require.NoError(t, err)
		maps.Copy(texts, some)
	}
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
	assert.EqualError(t, err, `other gives "open" the number 7, and snack gives it 1; use that number, or another name`)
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

// The registers' meanings are prose, so their table is written by hand.
func TestTheManualListsEachRegisterAtItsOffset(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(root, "docs/card.md"))
	require.NoError(t, err)
	var listed, want []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([0-9a-f]{3})` \\| (\\w+) \\|").FindAllStringSubmatch(string(page), -1) {
		listed = append(listed, row[1]+" "+strings.ToUpper(row[2]))
	}
	for _, g := range cardGroups() {
		for _, c := range g.constants {
			if g.prefix == "REG_" {
				want = append(want, fmt.Sprintf("%03x %s", c.value, strings.ReplaceAll(c.name, "_", "")))
			}
		}
	}
	require.NotEmpty(t, want)
	assert.ElementsMatch(t, want, listed)
}
