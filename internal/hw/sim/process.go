package sim

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// command returns a command that ends with ctx, along with all that it started.
// With a dir, it runs there and keeps its temporary files there.
func command(ctx context.Context, dir string, args ...string) *exec.Cmd {
	c := exec.CommandContext(ctx, args[0], args[1:]...)
	if c.Dir = dir; dir != "" {
		c.Env = append(c.Environ(), "TMPDIR="+dir)
	}
	c.WaitDelay = 5 * time.Second
	killAsGroup(c)
	return c
}

// output runs a tool. Its error holds the start of what the tool complained of.
func output(c *exec.Cmd) (string, error) {
	const maxLines = 40
	var stdout, stderr bytes.Buffer
	c.Stdout, c.Stderr = &stdout, &stderr
	if err := c.Run(); err != nil {
		lines := strings.SplitN(strings.TrimSpace(stderr.String()), "\n", maxLines+1)
		if len(lines) > maxLines {
			lines[maxLines] = "..."
		}
		return "", fmt.Errorf("%s: %w\n%s", filepath.Base(c.Path), err, strings.Join(lines, "\n"))
	}
	return strings.TrimSpace(stdout.String()), nil
}

// tail keeps the end of what is written to it, however much the RTL prints.
type tail struct{ kept []byte }

func (t *tail) Write(b []byte) (int, error) {
	const size = 2048
	t.kept = append(t.kept, b...)
	if extra := len(t.kept) - size; extra > 0 {
		t.kept = t.kept[:copy(t.kept, t.kept[extra:])]
	}
	return len(b), nil
}

func (t *tail) String() string { return strings.TrimSpace(string(t.kept)) }
