package conventions

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

var tree = os.DirFS("../../..")

// sources returns the text of each file with one of those extensions, by its path.
func sources(t *testing.T, extensions ...string) map[string]string {
	t.Helper()
	all := map[string]string{}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		hidden := name != "." && path.Base(name)[0] == '.'
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (hidden || name == "build" || name == "cocotb/build"):
			return fs.SkipDir
		case entry.IsDir() || !slices.Contains(extensions, path.Ext(name)):
			return nil
		}
		text, err := fs.ReadFile(tree, name)
		all[name] = string(text)
		return err
	})
	require.NoError(t, err)
	require.NotEmpty(t, all)
	return all
}
