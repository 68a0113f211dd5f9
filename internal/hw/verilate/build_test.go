package verilate

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tools never skips: a suite that passed without Verilator would mean nothing.
func tools(t *testing.T) *Tools {
	t.Helper()
	tools, err := FindTools(t.Context())
	require.NoError(t, err)
	return tools
}

func echoDesign(t *testing.T) Design {
	t.Helper()
	source, err := os.ReadFile("../harness/testdata/echo.sv")
	require.NoError(t, err)
	return Design{Top: "echo", Files: []File{{"echo.sv", source}}, Width: 64, Defines: []string{"PG_ASSERT"}}
}

func names(t *testing.T, c cache) (all []string) {
	t.Helper()
	entries, err := os.ReadDir(string(c))
	require.NoError(t, err)
	for _, e := range entries {
		all = append(all, e.Name())
	}
	return all
}

// withCache returns tools that start from an empty cache with an awkward name.
func withCache(t *testing.T) *Tools {
	t.Helper()
	fresh := *tools(t)
	fresh.cache = cache(filepath.Join(t.TempDir(), `it's a $cache; "here"`))
	require.NoError(t, os.Mkdir(string(fresh.cache), 0o777))
	return &fresh
}

func TestBuildsFromNothingOnceInAnAwkwardFolder(t *testing.T) {
	t.Parallel()
	tools, d := withCache(t), echoDesign(t)
	tools.ccache = ""
	build := func() error {
		_, err := tools.Program(t.Context(), d, "sim")
		return err
	}
	require.NoError(t, together(build, build, build))
	assert.Len(t, names(t, tools.cache), 3, "the runtime, the bench and the simulator")

	tools.verilator = "false"
	path, err := tools.Program(t.Context(), d, "sim")
	require.NoError(t, err, "the second build comes from the cache")
	assert.Equal(t, string(tools.cache), filepath.Dir(path))
	refusal, _ := Command(t.Context(), "", path).CombinedOutput()
	assert.Contains(t, string(refusal), "perigee verify", "the program runs")

	for what, change := range map[string]func(*Tools, *Design){
		"source":    func(_ *Tools, d *Design) { d.Files[0].Content = append(d.Files[0].Content, '\n') },
		"width":     func(_ *Tools, d *Design) { d.Width = 32 },
		"parameter": func(_ *Tools, d *Design) { d.Params = map[string]int{"CONTEXTS": 1} },
		"define":    func(_ *Tools, d *Design) { d.Defines = nil },
		"top":       func(_ *Tools, d *Design) { d.Top = "other" },
		"tools":     func(t *Tools, _ *Design) { t.identity += "+" },
	} {
		changed, d := *tools, echoDesign(t)
		change(&changed, &d)
		_, err := changed.Program(t.Context(), d, "sim")
		assert.ErrorContains(t, err, "false: exit status 1", "a change of %s must not hit the cache", what)
	}
}

func TestBadRTLIsReportedWithItsPlaceAndLeavesNothing(t *testing.T) {
	tools := withCache(t)
	_, err := tools.Program(t.Context(), Design{Top: "bad", Width: 64, Files: []File{{"my rtl/bad.sv", []byte("module bad;\n  wire = ;\nendmodule\n")}}}, "sim")
	assert.ErrorContains(t, err, "cannot build bad at 64 bits")
	assert.ErrorContains(t, err, ":2:")
	_, err = tools.Program(t.Context(), Design{Top: "bad", Width: 64, Files: []File{{"../bad.sv", nil}}}, "sim")
	assert.ErrorContains(t, err, "leaves the build folder")
	assert.Empty(t, names(t, tools.cache))
}

func TestLintReportsWarnings(t *testing.T) {
	design := func(body string) Design {
		source := "module m #(parameter int DATA_W = 8) (input wire [DATA_W-1:0] a, output wire b);\n" + body + "\nendmodule\n"
		return Design{Top: "m", Width: 16, Files: []File{{"m.sv", []byte(source)}}}
	}
	assert.NoError(t, tools(t).Lint(t.Context(), design("assign b = ^a;")))
	assert.ErrorContains(t, tools(t).Lint(t.Context(), design("assign b = ^a[7:0];")), "UNUSED")
}

func TestCancellationEndsAToolsChildrenAndLeavesNothing(t *testing.T) {
	tools := withCache(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	// The pipe stays open for as long as the grandchild lives.
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer r.Close()
	go func() {
		_, _ = r.Read(make([]byte, 1))
		cancel()
	}()
	_, err = tools.cache.get(ctx, "entry", nil, func(dir string) error {
		c := Command(ctx, dir, "sh", "-c", "mktemp; (printf x >&3; exec sleep 3600) & wait")
		c.ExtraFiles = []*os.File{w}
		return c.Run()
	})
	require.Error(t, err)
	require.NoError(t, w.Close())
	_, err = r.Read(make([]byte, 1))
	assert.EqualError(t, err, "EOF")
	assert.Empty(t, names(t, tools.cache))
}

func TestCacheBuildsAnEntryOnceAndKeepsNoFailure(t *testing.T) {
	c := cache(t.TempDir())
	write := func(dir string) error { return os.WriteFile(filepath.Join(dir, product), nil, 0o666) }
	broken := errors.New("the linker failed halfway")
	_, err := c.get(t.Context(), "entry", nil, func(dir string) error { return errors.Join(write(dir), broken) })
	require.ErrorIs(t, err, broken)
	require.Empty(t, names(t, c))

	var builds atomic.Int32
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() {
			_, err := c.get(t.Context(), "entry", nil, func(dir string) error {
				builds.Add(1)
				return write(dir)
			})
			assert.NoError(t, err)
		})
	}
	wg.Wait()
	assert.EqualValues(t, 1, builds.Load())
	assert.Equal(t, []string{"entry"}, names(t, c))
}

func TestCachePrunesOnlyWhatIsLongUnused(t *testing.T) {
	c := cache(t.TempDir())
	for name, days := range map[string]int{"old": 40, "old-but-used": 40, "recent": 2, "tmp-killed": 2, "tmp-busy": 0} {
		path := filepath.Join(string(c), name)
		require.NoError(t, os.WriteFile(path, nil, 0o666))
		require.NoError(t, os.Chtimes(path, time.Time{}, time.Now().AddDate(0, 0, -days)))
	}
	require.True(t, use(filepath.Join(string(c), "old-but-used")))
	c.prune()
	assert.Equal(t, []string{"old-but-used", "recent", "tmp-busy"}, names(t, c))
}

func TestMissingOrOldToolsSayHowToGetThem(t *testing.T) {
	bin := t.TempDir()
	t.Setenv("PATH", bin)
	t.Setenv("CXX", "")
	check := func(says string) {
		t.Helper()
		_, err := FindTools(t.Context())
		assert.ErrorIs(t, err, ErrMissingTool)
		assert.ErrorContains(t, err, says)
		assert.ErrorContains(t, err, "apt-get install")
	}
	check("verilator is not on PATH")
	require.NoError(t, os.WriteFile(filepath.Join(bin, "verilator"), []byte("#!/bin/sh\necho Verilator 4.038 2020-07-11\n"), 0o777))
	check("needs a C++ compiler")
	require.NoError(t, os.WriteFile(filepath.Join(bin, "g++"), []byte("#!/bin/sh\n"), 0o777))
	check("Verilator 4.038")
	t.Setenv("CXX", "absent++ -m64")
	check(`"absent++"`)
}
