package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// An example is a section of examples/README.md.
type example struct {
	folder         string
	command        []string
	cause          string
	faulty, mended string // one line of the core
}

var (
	exampleSection = regexp.MustCompile("(?ms)^## (\\S+)$.*?^```console\n\\$ perigee (.*?)\n(.*?)\n```.*?^```diff\n-(.*?)\n\\+(.*?)\n```")
	replayLine     = regexp.MustCompile(`(?m)^  replay: perigee (.*)$`)
)

func readExamples(t *testing.T) (all []example) {
	t.Helper()
	for _, m := range exampleSection.FindAllStringSubmatch(readText(t, "../../examples/README.md"), -1) {
		all = append(all, example{folder: m[1], command: strings.Fields(m[2]), cause: m[3], faulty: m[4], mended: m[5]})
	}
	folders, err := filepath.Glob("../../examples/*-bug")
	require.NoError(t, err)
	require.Len(t, all, len(folders)-1, "every core but the tutorial's has a section")
	return all
}

// enter makes the current folder a copy of the example's.
func (e example) enter(t *testing.T) {
	t.Helper()
	t.Chdir(e.copied(t).folder)
}

// copied returns the example in a folder of its own, with a command that names the files there.
func (e example) copied(t *testing.T) example {
	t.Helper()
	original := os.DirFS("../../examples/" + e.folder)
	e.folder, e.command = t.TempDir(), slices.Clone(e.command)
	require.NoError(t, os.CopyFS(e.folder, original))
	for i, word := range e.command {
		if word == "--rtl" || word == "--map" {
			e.command[i+1] = e.path(e.command[i+1])
		}
	}
	return e
}

func (e example) path(name string) string { return filepath.Join(e.folder, name) }

// flag returns the first value that the command gives a flag.
func (e example) flag(name string) string { return e.command[slices.Index(e.command, name)+1] }

func (e example) mend(t *testing.T) {
	t.Helper()
	core := readText(t, e.flag("--rtl"))
	require.Equal(t, 1, strings.Count(core, e.faulty+"\n"))
	writeText(t, e.flag("--rtl"), strings.Replace(core, e.faulty+"\n", e.mended+"\n", 1))
}

func TestEachExampleFailsUntilItIsMended(t *testing.T) {
	for _, e := range readExamples(t) {
		t.Run(e.folder, func(t *testing.T) {
			t.Parallel()
			e := e.copied(t)
			command := slices.Concat(e.command, []string{"--failures", e.path("failures")})
			fewer := []string{"--count", "2000"} // enough to find the fault; the mended core gets them all
			report, stderr, status := perigee(t, slices.Concat(command, fewer)...)
			require.Equal(t, exitFailure, status, report+stderr)
			_, causes, _ := strings.Cut(report, "what the failures have in common")
			assert.Contains(t, causes, e.cause, report)

			replays := replayLine.FindAllStringSubmatch(report, -1)
			require.NotEmpty(t, replays, report)
			replayAll := func(want int) {
				for _, m := range replays {
					stdout, stderr, status := perigee(t, append(strings.Fields(m[1]), "--no-shrink")...)
					assert.Equal(t, want, status, "%s\n%s%s", m[1], stdout, stderr)
				}
			}
			replayAll(exitFailure)

			e.mend(t)
			replayAll(0)
			report, stderr, status = perigee(t, command...)
			assert.Zero(t, status, report+stderr)
		})
	}
}

func TestAHeaderComesDuringThePacketBeforeUnlessTheMapHasAGap(t *testing.T) {
	all := readExamples(t)
	e := all[slices.IndexFunc(all, func(e example) bool { return e.folder == "queue-bug" })].copied(t)
	e.mended = "  assign hdr_ready = state != FINISH && !full;" // and so also in mid-payload
	e.mend(t)
	command := slices.Concat(e.command, []string{"--count", "2000", "--no-shrink"})
	report, stderr, status := perigee(t, command...)
	assert.Equal(t, exitFailure, status, stderr)
	assert.Contains(t, report, "request.gap")

	writeText(t, e.flag("--map"), strings.Replace(readText(t, e.flag("--map")), "request:\n", "request:\n  gap: 1\n", 1))
	report, stderr, status = perigee(t, command...)
	assert.Zero(t, status, report+stderr)
}
