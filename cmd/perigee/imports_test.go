package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/perigee-hdl/perigee/"

// layers holds what each part of the tree may import besides itself.
var layers = map[string][]string{
	"cmd":           {"internal", "internal/text", "driver", "hdl", "vectors", "model"},
	"internal":      {"internal/text", "driver", "hdl", "vectors", "model"},
	"driver":        {"internal", "internal/text", "hdl", "vectors", "model"},
	"hdl":           {"model"},
	"vectors":       {"internal/text", "model"},
	"model":         {},
	"internal/text": {},
}

func layer(path string) string {
	path = strings.TrimPrefix(path, module)
	if _, ok := layers[path]; ok {
		return path
	}
	top, _, _ := strings.Cut(path, "/")
	return top
}

func TestImportsPointOneWay(t *testing.T) {
	list, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	require.NoError(t, err)
	require.Contains(t, string(list), "\n"+module+"model/block ")
	for line := range strings.Lines(string(list)) {
		words := strings.Fields(line)
		from := layer(words[0])
		require.Contains(t, layers, from, "%s has no place in the order of imports", words[0])
		for _, imported := range words[1:] {
			if to := layer(imported); strings.HasPrefix(imported, module) && to != from {
				assert.True(t, slices.Contains(layers[from], to), "%s must not import %s", words[0], imported)
			}
		}
	}
}
