package verilate

import (
	"context"
	"fmt"
	"slices"
)

// Messages returns what Verilator prints as it elaborates a design, which includes
// the message of each $info outside a procedure.
func (t *Tools) Messages(ctx context.Context, d Design) (messages string, _ error) {
	err := t.cache.inScratch(d.Files, func(dir string) error {
		args := slices.Concat([]string{t.verilator, "--lint-only", "-Wno-fatal", "-Wno-lint", "-Wno-style"}, d.arguments())
		out, err := Command(ctx, dir, args...).CombinedOutput()
		messages = string(out)
		if err != nil {
			return fmt.Errorf("cannot elaborate %s: %w\n%s", d, err, messages)
		}
		return nil
	})
	return messages, err
}
