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

// layers is the order of imports, lowest first. A package may import its own layer and those before it.
var layers = []string{
	"model", "internal/requirement", "internal/base", "hdl", "vectors", "internal/hw",
	"driver", "internal/app", "cmd", "internal/lab", "internal/tools",
}

// layerOf returns a package's place in layers, or -1 if it has none.
func layerOf(path string) int {
	return slices.IndexFunc(layers, func(layer string) bool {
		return strings.HasPrefix(path+"/", module+layer+"/")
	})
}

// goList returns the words of each line that go list prints for a system, with the files of every build tag.
func goList(t *testing.T, system string, args ...string) (lines [][]string) {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", append([]string{"list", "-e", "-tags", "compat,netlab"}, args...)...)
	list.Env = append(list.Environ(), "GOOS="+system, "CGO_ENABLED=1")
	out, err := list.Output()
	require.NoError(t, err)
	for line := range strings.Lines(string(out)) {
		lines = append(lines, strings.Fields(line))
	}
	return lines
}

func TestImportsPointOneWay(t *testing.T) {
	for _, system := range []string{"linux", "darwin", "windows"} {
		used := map[int]bool{}
		for _, words := range goList(t, system, "-f", `{{.ImportPath}} {{.Name}} {{join .Imports " "}}`, module+"...") {
			path, name, imports := words[0], words[1], words[2:]
			layer := layerOf(path)
			require.NotEqual(t, -1, layer, "%s is in no layer", path)
			used[layer] = true
			if name == "main" {
				assert.Contains(t, []string{"cmd", "internal/tools"}, layers[layer], "%s is a program", path)
			}
			for _, imported := range imports {
				assert.LessOrEqual(t, layerOf(imported), layer, "%s must not import %s", path, imported)
			}
		}
		assert.Len(t, used, len(layers), "a layer is empty on %s", system)
	}
}

func TestTheDriverNeedsNeitherYAMLNorVectors(t *testing.T) {
	needed := slices.Concat(goList(t, "linux", "-deps", module+"driver")...)
	require.Contains(t, needed, module+"model/block")
	for _, path := range needed {
		assert.NotRegexp(t, `yaml|/textfile$|/perigee/vectors`, path)
	}
}
