//go:build compat

package compat

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	patience  = 10 * time.Minute // for one command, which may compile simulators
	mostShown = 25               // breaks in one message
)

// A tree is Perigee's source, and the program built from it.
type tree struct{ name, root, program string }

var (
	today    tree
	released []tree
	here     string // this package's folder
)

func TestMain(m *testing.M) {
	if err := buildTrees(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	m.Run()
}

// buildTrees keeps each release in the same place, since Go's build cache depends on the path.
func buildTrees() (err error) {
	if here, err = os.Getwd(); err != nil {
		return err
	}
	root, err := tool(here, "go", "list", "-m", "-f", "{{.Dir}}")
	if err != nil {
		return err
	}
	root = strings.TrimSpace(root)
	work := filepath.Join(root, "build", "_compat")
	today = tree{name: "today", root: root, program: filepath.Join(work, "perigee-today")}
	for _, commit := range releases {
		release := tree{name: commit[:7], root: filepath.Join(work, commit), program: filepath.Join(work, "perigee-"+commit)}
		if err := unpack(root, commit, release.root); err != nil {
			return err
		}
		released = append(released, release)
	}
	for _, tr := range append([]tree{today}, released...) {
		if _, err := tool(tr.root, "go", "build", "-buildvcs=false", "-o", tr.program, "./cmd/perigee"); err != nil {
			return err
		}
	}
	return nil
}

func eachRelease(t *testing.T, check func(t *testing.T, release tree)) {
	t.Parallel()
	for _, release := range released {
		t.Run(release.name, func(t *testing.T) {
			t.Parallel()
			check(t, release)
		})
	}
}

// holdSurface reads a surface from each release and from today's tree, and compares them.
func holdSurface(t *testing.T, read func(*testing.T, tree) surface) {
	eachRelease(t, func(t *testing.T, release tree) { hold(t, read(t, release), read(t, today)) })
}

func hold(t *testing.T, was, now surface) {
	t.Helper()
	require.NotEmpty(t, was, "nothing was found in the release, so nothing is checked")
	t.Logf("Compared %d facts.", len(was))
	found := breaks(was, now)
	if len(found) > mostShown {
		found = append(found[:mostShown], fmt.Sprintf("and %d more", len(found)-mostShown))
	}
	if len(found) > 0 {
		t.Errorf("This breaks users of the release:\n%s", strings.Join(found, "\n"))
	}
}

func (tr tree) path(name string) string { return filepath.Join(tr.root, name) }

func (tr tree) read(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(tr.path(name))
	require.NoError(t, err)
	return content
}

// An invocation is a run of perigee, and the exit status that it must have.
type invocation struct {
	args   []string
	input  string
	status int
}

// try runs the tree's program in a folder, and returns its standard output.
func (tr tree) try(ctx context.Context, folder string, i invocation) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, tr.program, i.args...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = folder, strings.NewReader(i.input), &stdout, &stderr
	cmd.WaitDelay = time.Minute
	err := cmd.Run()
	if err != nil && !errors.As(err, new(*exec.ExitError)) {
		return nil, err
	}
	if cmd.ProcessState.ExitCode() != i.status {
		return nil, fmt.Errorf("perigee (%s) must end with status %d, and gave %v:\n%.2000s%.4000s\nIts arguments: %s",
			tr.name, i.status, cmd.ProcessState, &stderr, &stdout, strings.Join(i.args, " "))
	}
	return stdout.Bytes(), nil
}

func (tr tree) invoke(t *testing.T, folder string, i invocation) []byte {
	t.Helper()
	output, err := tr.try(t.Context(), folder, i)
	if err != nil {
		t.Fatal(err)
	}
	return output
}

// run runs a command that must succeed, in a folder of its own.
func (tr tree) run(t *testing.T, args ...string) []byte {
	t.Helper()
	return tr.invoke(t, t.TempDir(), invocation{args: args})
}

func mustRun(t *testing.T, folder, name string, args ...string) string {
	t.Helper()
	output, err := tool(folder, name, args...)
	if err != nil {
		t.Fatal(err)
	}
	return output
}

// fromMake returns the path of a tool that make test-compat installs.
func fromMake(t *testing.T, variable string) string {
	t.Helper()
	path := os.Getenv(variable)
	require.NotEmpty(t, path, "%s is not set; run make test-compat", variable)
	return path
}
