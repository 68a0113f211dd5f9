package main

import (
	"os"
	"path/filepath"
	"strings"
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

func TestEveryOperationAndFlagOfTheCatalogueIsShared(t *testing.T) {
	shared := map[string]int{}
	for _, g := range groups() {
		for _, c := range g.constants {
			shared[g.prefix+c.name] = c.value
		}
	}
	check := func(name string, want uint8) {
		name = strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		if assert.Contains(t, shared, name) {
			assert.EqualValues(t, want, shared[name], name)
		}
	}
	for _, b := range block.All() {
		for _, op := range b.Ops {
			check("OP_"+op.Name, op.Code)
			for _, f := range op.Flags {
				check("FLAG_"+f.Name, f.Mask)
			}
		}
	}
}
