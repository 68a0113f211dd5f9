package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

func TestAStepRunsAgainOnlyWhenItChanges(t *testing.T) {
	top := t.TempDir()
	s := step{
		dir: filepath.Join(top, "step"), files: []verilate.File{{Path: "a/in", Content: []byte("one")}},
		commands: [][]string{{"sh", "-c", "printf x >>../runs; cat a/in"}},
	}
	check := func(want string, runs int) {
		t.Helper()
		for range 2 {
			out, err := s.result(t.Context(), outputFile)
			require.NoError(t, err)
			assert.Equal(t, want, string(out))
		}
		marks, err := os.ReadFile(filepath.Join(top, "runs"))
		require.NoError(t, err)
		assert.Len(t, marks, runs)
	}
	check("one", 1)
	s.files[0].Content = []byte("two")
	check("two", 2)
	s.version = "newer"
	check("two", 3)
	s.commands[0][2] += " a/in"
	check("twotwo", 4)
}

func TestAFailedOrStoppedStepIsNotKept(t *testing.T) {
	s := step{dir: t.TempDir(), files: []verilate.File{{Path: "result"}}, commands: [][]string{{"sh", "-c", "echo the reason; exit 1"}}}
	for range 2 {
		_, err := s.result(t.Context(), "result")
		assert.ErrorContains(t, err, "the reason")
	}
	s.commands = [][]string{{"true"}}
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("out of time"))
	_, err := s.result(ctx, "result")
	assert.ErrorContains(t, err, "out of time")
	assert.NoFileExists(t, s.path(stampFile))
}
