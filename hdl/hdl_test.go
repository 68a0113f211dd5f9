package hdl

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestClosureListsWhatIsUsedBeforeItsUser(t *testing.T) {
	fsys := fstest.MapFS{
		"rtl/pg_pkg.sv":      {},
		"rtl/a/pg_top.sv":    {Data: []byte("module pg_top; // pg_unused\n /* pg_unused\n */ $error(\"pg_unused //\"); pg_middle m(); pg_leaf l(); pg_error_x e();")},
		"rtl/b/pg_middle.sv": {Data: []byte("module pg_middle; pg_leaf l(); pg_middle again();")},
		"rtl/b/pg_leaf.sv":   {},
		"rtl/b/pg_unused.sv": {},
	}
	files, err := closure(fsys, "pg_top")
	require.NoError(t, err)
	assert.Equal(t, []string{"rtl/pg_pkg.sv", "rtl/b/pg_leaf.sv", "rtl/b/pg_middle.sv", "rtl/a/pg_top.sv"}, files)

	_, err = closure(fsys, "pg_absent")
	assert.ErrorContains(t, err, `no module named "pg_absent"`)

	fsys["rtl/a/pg_leaf.sv"] = &fstest.MapFile{}
	_, err = closure(fsys, "pg_top")
	assert.ErrorContains(t, err, "rtl/a/pg_leaf.sv and rtl/b/pg_leaf.sv")
}

func TestEveryFileBelongsToACard(t *testing.T) {
	var used []string
	for _, top := range []string{"pg_card_serial", "pg_card_pcie"} {
		files, err := Files(top)
		require.NoError(t, err)
		used = append(used, files...)
	}
	all, err := modules(FS)
	require.NoError(t, err)
	for _, file := range all {
		assert.Contains(t, used, file, "no card uses it, so nothing lints or verifies it")
	}
}
