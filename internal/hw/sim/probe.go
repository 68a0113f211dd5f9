package sim

import (
	"context"
	"fmt"
	"os"
	"slices"
)

// Messages returns what Verilator prints as it elaborates a design, which includes
// the message of each $info outside a procedure.
func (t *Tools) Messages(ctx context.Context, d Design) (messages string, _ error) {
	err := t.cache.inScratch(d.Files, func(dir string) error {
		args := slices.Concat([]string{t.verilator, "--lint-only", "-Wno-fatal", "-Wno-lint", "-Wno-style"}, d.arguments())
		out, err := command(ctx, dir, args...).CombinedOutput()
		if messages = string(out); err != nil {
			return fmt.Errorf("cannot elaborate %s: %w\n%s", d, err, messages)
		}
		return nil
	})
	return messages, err
}

// Alias returns the simulator under another name, which the program can read. It
// makes a link at that path.
func (s *Simulator) Alias(path string) (*Simulator, error) {
	alias := *s
	alias.path = path
	return &alias, os.Symlink(s.path, path)
}

// BuildWith is Build with another harness that speaks the same protocol.
func (t *Tools) BuildWith(ctx context.Context, d Design, folder string) (*Simulator, error) {
	path, err := t.Program(ctx, d, folder)
	if err != nil {
		return nil, err
	}
	return &Simulator{path: path}, nil
}
