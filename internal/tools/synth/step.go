package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

const (
	stampFile = "inputs.sha256"
	// outputFile holds what a step's last command printed.
	outputFile = "output.txt"
)

// A step runs commands in a folder that holds only its files, so that the folder
// serves again for as long as the step is the same.
type step struct {
	dir      string
	version  string // of the tools
	files    []verilate.File
	commands [][]string
}

func (s step) hash() string {
	h := sha256.New()
	fmt.Fprintf(h, "%q %q\n", s.version, s.commands)
	for _, f := range s.files {
		fmt.Fprintf(h, "%q %x\n", f.Path, sha256.Sum256(f.Content))
	}
	return fmt.Sprintf("%x\n", h.Sum(nil))
}

func (s step) path(name string) string { return filepath.Join(s.dir, name) }

// result returns a file that the step makes, running it unless it has succeeded before.
func (s step) result(ctx context.Context, name string) ([]byte, error) {
	hash := s.hash()
	stamp, err := os.ReadFile(s.path(stampFile))
	if err != nil || string(stamp) != hash {
		if err := s.run(ctx); err != nil {
			return nil, err
		}
		if err := os.WriteFile(s.path(stampFile), []byte(hash), 0o666); err != nil {
			return nil, err
		}
	}
	return os.ReadFile(s.path(name))
}

func (s step) run(ctx context.Context) error {
	fmt.Fprintln(os.Stderr, "making", s.dir)
	if err := os.RemoveAll(s.dir); err != nil {
		return err
	}
	for _, f := range s.files {
		if err := os.MkdirAll(filepath.Dir(s.path(f.Path)), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(s.path(f.Path), f.Content, 0o666); err != nil {
			return err
		}
	}
	for _, args := range s.commands {
		out, err := runTool(ctx, s.dir, args...)
		if err = cmp.Or(err, os.WriteFile(s.path(outputFile), []byte(out), 0o666)); err != nil {
			return fmt.Errorf("in %s: %w", s.dir, err)
		}
	}
	return nil
}

// runTool returns what a tool prints. Its error holds the end of that.
func runTool(ctx context.Context, dir string, args ...string) (string, error) {
	const shownLines = 10
	c := exec.CommandContext(ctx, args[0], args[1:]...)
	c.Dir = dir
	out, err := c.CombinedOutput()
	if err != nil {
		lines := strings.Split(strings.TrimSpace(string(out)), "\n")
		end := strings.Join(lines[max(0, len(lines)-shownLines):], "\n")
		err = fmt.Errorf("%s: %w\n%s", args[0], cmp.Or(context.Cause(ctx), err), end)
	}
	return string(out), err
}
