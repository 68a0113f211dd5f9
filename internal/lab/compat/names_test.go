//go:build compat

package compat

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestGoAPI(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		module := strings.TrimSpace(mustRun(t, release.root, "go", "list", "-m"))
		for _, change := range goBreaks(t, module, release.root, today.root) {
			t.Errorf("This breaks users of the release: %s", change)
		}
	})
}

// goBreaks lists the incompatible changes in a module's packages, but for the internal ones.
func goBreaks(t *testing.T, module, oldRoot, newRoot string) (found []string) {
	apidiff, work := fromMake(t, "APIDIFF"), t.TempDir()
	was, now := filepath.Join(work, "was"), filepath.Join(work, "now")
	mustRun(t, oldRoot, apidiff, "-m", "-w", was, module)
	mustRun(t, newRoot, apidiff, "-m", "-w", now, module)
	for line := range strings.Lines(mustRun(t, work, apidiff, "-m", "-incompatible", was, now)) {
		if !strings.HasPrefix(line, "Ignoring internal package ") {
			found = append(found, strings.TrimSpace(strings.TrimPrefix(line, "- ")))
		}
	}
	return found
}

// apidiff exits with 0 whatever it finds, so this shows that its findings are read.
func TestGoBreaksAreSeen(t *testing.T) {
	t.Parallel()
	module := func(public, internal string) string {
		return writeFiles(t, map[string]string{
			"go.mod": "module sample\ngo 1.26\n", "a/a.go": "package a\n" + public, "internal/b/b.go": "package b\n" + internal,
		})
	}
	was := module("func Kept() {}\nfunc Old() {}\nconst Limit = 1", "func Old() {}")
	now := module("func Kept() {}\nfunc New() {}\nconst Limit = 2", "func New() {}")
	assert.ElementsMatch(t, []string{"./a.Limit: value changed from 1 to 2", "./a.Old: removed"}, goBreaks(t, "sample", was, now))
}

func TestPythonNames(t *testing.T) {
	holdSurface(t, func(t *testing.T, tr tree) surface { return pythonSurface(t, tr.path("cocotb/src"), "perigee_cocotb") })
}

func pythonSurface(t *testing.T, folder, name string) (s surface) {
	// The flags keep out caches and warnings.
	output := mustRun(t, here, fromMake(t, "PYTHON"), "-B", "-Wignore", "python_surface.py", folder, name)
	require.NoError(t, json.Unmarshal([]byte(output), &s))
	return s
}

func TestPythonBreaksAreSeen(t *testing.T) {
	t.Parallel()
	const source = `
import enum
LIMIT = 1
class Op(enum.IntEnum):
    OPEN = 1
class Bench(Exception):
    LONG: int = 4
    def __init__(self, dut, *, seed=1):
        self.clocks, self._hidden = 0, 0
    async def run(self, first, second): pass
    def __enter__(self): pass
`
	read := func(source string) surface {
		return pythonSurface(t, writeFiles(t, map[string]string{"p/__init__.py": source}), "p")
	}
	was := read(source)
	for _, c := range []struct{ from, to, want string }{
		{"LIMIT = 1", "LIMIT = 2", "the value of p.LIMIT was 1, and is now 2"},
		{"OPEN = 1", "OPEN = 2", "the value of p.Op.OPEN was 1, and is now 2"},
		{"int = 4", "int = 8", "the value of p.Bench.LONG was 4, and is now 8"},
		{"(Exception)", "", "the base class Exception of p.Bench is gone"},
		{"self.clocks", "self.ticks", "p.Bench.clocks is gone"},
		{"__enter__", "_enter", "p.Bench.__enter__ is gone"},
		{"async def", "def", "p.Bench.run was a coroutine, and is now a function"},
		{"first, second", "second, first", "the position of parameter first of p.Bench.run was 1, and is now 2"},
		{"seed=1", "seed=2", "the default of parameter seed of p.Bench.__init__ was 1, and is now 2"},
		{"seed=1", "seed=1, clock", "parameter clock of p.Bench.__init__ must now be supplied, and users of the release do not"},
	} {
		assert.Contains(t, breaks(was, read(strings.Replace(source, c.from, c.to, 1))), c.want)
	}
	grown := strings.NewReplacer("*, seed=1", "seed=1, stalls=True", "_hidden", "_other").Replace(source) + "def added(x): pass\n"
	assert.Empty(t, breaks(was, read(grown)))
}

func TestDPIFunctions(t *testing.T) {
	holdSurface(t, func(t *testing.T, tr tree) surface {
		return dpiSurface(string(tr.read(t, "cmd/perigee-dpi/perigee_dpi.sv")))
	})
}

func TestCommandsAndFlags(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		was, now := surface{}, surface{}
		eachCommand(t, today, nil, func(command []string, h help) { now.addCommand(spellCommand(command), h) })
		eachCommand(t, release, nil, func(command []string, h help) {
			was.addCommand(spellCommand(command), h)
			for _, f := range h.flags {
				_, kept := now[spellCommand(command)+" "+f.name]
				if kept && f.takesValue {
					holdFlagType(t, release, command, f.name)
				}
			}
		})
		hold(t, was, now)
	})
}

func spellCommand(words []string) string {
	return strings.Join(append([]string{"perigee"}, words...), " ")
}

func eachCommand(t *testing.T, tr tree, command []string, visit func(command []string, h help)) {
	h := parseHelp(string(tr.run(t, slices.Concat(command, []string{"--help"})...)))
	visit(command, h)
	for _, name := range h.subcommands {
		eachCommand(t, tr, slices.Concat(command, []string{name}), visit)
	}
}

// samples tell the types of flags apart, which the help does not name.
var samples = []string{"7", "-7", "0x10", "4294967296", "18446744073709551615", "1.5", "1.5s", "64k", "2Mi", "1/2", "text"}

// holdFlagType requires today's flag to take each sample that the release's takes. With --help, a
// command parses its flags and does nothing else.
func holdFlagType(t *testing.T, release tree, command []string, name string) {
	takes := func(tr tree, values ...string) bool {
		args := slices.Concat(command, []string{"--help"})
		for _, value := range values {
			args = append(args, name+"="+value)
		}
		_, err := tr.try(t.Context(), here, invocation{args: args})
		return err == nil
	}
	if takes(today, samples...) {
		return
	}
	for _, value := range samples {
		if !takes(today, value) && takes(release, value) {
			t.Errorf("This breaks users of the release: %s %s no longer takes %s", spellCommand(command), name, value)
		}
	}
}
