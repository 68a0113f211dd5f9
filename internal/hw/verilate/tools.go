package verilate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

// ErrMissingTool is wrapped by the error for a program that is absent or too old.
var ErrMissingTool = errors.New("missing tool")

// oldestVerilator is 5.006.
const oldestVerilator = 5006

const (
	getVerilator = `install Verilator 5.006 or later with "sudo apt-get install verilator g++" (Debian 12, Ubuntu 24.04 or later), ` +
		`"sudo dnf install verilator gcc-c++" or "brew install verilator", or see https://verilator.org/guide/latest/install.html`
	getCompiler = `install one with "sudo apt-get install g++", "sudo dnf install gcc-c++" or "xcode-select --install", or name one in CXX`
)

// Tools builds simulators. It is safe for concurrent use.
type Tools struct {
	verilator string
	include   string   // Verilator's headers and runtime
	compiler  []string // with any arguments that CXX holds
	ccache    string   // or empty
	identity  string   // changes when the tools do
	cache     cache
	slots     chan struct{} // one for each compiler that may run
}

// FindTools finds Verilator, a C++ compiler and the user's cache folder.
func FindTools(ctx context.Context) (*Tools, error) {
	t := &Tools{slots: make(chan struct{}, runtime.GOMAXPROCS(0))}
	var err error
	if t.verilator, err = exec.LookPath("verilator"); err != nil {
		return nil, fmt.Errorf("%w: verilator is not on PATH; %s", ErrMissingTool, getVerilator)
	}
	if t.compiler, err = findCompiler(); err != nil {
		return nil, err
	}
	if filepath.Base(t.compiler[0]) != "ccache" {
		t.ccache, _ = exec.LookPath("ccache") // it is optional
	}

	var version, root, compilerVersion string
	ask := func(answer *string, args ...string) func() error {
		return func() (err error) {
			*answer, err = output(Command(ctx, "", args...))
			return err
		}
	}
	err = together(
		ask(&version, t.verilator, "--version"),
		ask(&root, t.verilator, "--getenv", "VERILATOR_ROOT"),
		ask(&compilerVersion, t.compile("--version")...),
	)
	if err != nil {
		return nil, err
	}
	if release(version) < oldestVerilator {
		return nil, fmt.Errorf("%w: %s is %q; %s", ErrMissingTool, t.verilator, version, getVerilator)
	}
	t.include = filepath.Join(root, "include")
	t.identity = fmt.Sprintf("%q", []string{version, root, strings.Join(t.compiler, " "), compilerVersion, runtime.GOOS, runtime.GOARCH})
	t.cache, err = openCache()
	return t, err
}

func findCompiler() ([]string, error) {
	if words := strings.Fields(os.Getenv("CXX")); len(words) > 0 {
		if path, err := exec.LookPath(os.Getenv("CXX")); err == nil {
			words = []string{path} // a path with spaces
		}
		path, err := exec.LookPath(words[0])
		if err != nil {
			return nil, fmt.Errorf("%w: CXX names the C++ compiler %q, which is not there; %s", ErrMissingTool, words[0], getCompiler)
		}
		words[0], err = filepath.Abs(path) // builds run in another folder
		return words, err
	}
	for _, name := range []string{"g++", "clang++", "c++"} {
		if path, err := exec.LookPath(name); err == nil {
			return []string{path}, nil
		}
	}
	return nil, fmt.Errorf("%w: Verilator needs a C++ compiler, and none is on PATH; %s", ErrMissingTool, getCompiler)
}

// compile returns the compiler's command line.
func (t *Tools) compile(args ...string) []string {
	return append(append([]string(nil), t.compiler...), args...)
}

var releasePattern = regexp.MustCompile(`Verilator (\d+)\.(\d{3})`)

// release returns 5006 for "Verilator 5.006 ...". Some builds print no number,
// and those get the benefit of the doubt.
func release(version string) int {
	m := releasePattern.FindStringSubmatch(version)
	if m == nil {
		return oldestVerilator
	}
	n, _ := strconv.Atoi(m[1] + m[2]) // digits; an overflow gives the largest int
	return n
}

// together runs the steps at once, and returns the error of the earliest that fails.
func together(steps ...func() error) error {
	errs := make([]error, len(steps))
	done := make(chan struct{})
	for i, step := range steps {
		go func() {
			errs[i] = step()
			done <- struct{}{}
		}()
	}
	for range steps {
		<-done
	}
	return cmp.Or(errs...)
}
