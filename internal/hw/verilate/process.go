package verilate

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// Command returns a command that ends with ctx, along with all that it started.
// With a dir, it runs there and keeps its temporary files there.
func Command(ctx context.Context, dir string, args ...string) *exec.Cmd {
	c := exec.CommandContext(ctx, args[0], args[1:]...)
	c.Dir = dir
	if dir != "" {
		c.Env = append(c.Environ(), "TMPDIR="+dir)
	}
	c.WaitDelay = 5 * time.Second
	killAsGroup(c)
	return c
}

// output runs a tool. Its error holds the start of what the tool complained of.
func output(c *exec.Cmd) (string, error) {
	var stdout, stderr bytes.Buffer
	c.Stdout, c.Stderr = &stdout, &stderr
	if err := c.Run(); err != nil {
		return "", fmt.Errorf("%s: %w\n%s", filepath.Base(c.Path), err, firstLines(stderr.String()))
	}
	return strings.TrimSpace(stdout.String()), nil
}

func firstLines(complaints string) string {
	const maxLines = 40
	lines := strings.SplitN(strings.TrimSpace(complaints), "\n", maxLines+1)
	if len(lines) > maxLines {
		lines[maxLines] = "..."
	}
	return strings.Join(lines, "\n")
}
