package verilate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// Preprocess returns a design's sources as one text, with includes and macros expanded and
// comments removed. It holds no module from a folder unless the flags name that module.
func (t *Tools) Preprocess(ctx context.Context, d Design) (string, error) {
	return t.preprocess(ctx, d, "-E")
}

// Macros returns a `define for each macro that stands at the end of a design's sources.
func (t *Tools) Macros(ctx context.Context, d Design) (string, error) {
	return t.preprocess(ctx, d, "-E", "--dump-defines")
}

func (t *Tools) preprocess(ctx context.Context, d Design, flags ...string) (text string, _ error) {
	err := t.cache.inScratch(d.Files, func(dir string) (err error) {
		text, err = t.runVerilator(ctx, dir, d, slices.Concat(flags, []string{"--no-timing", "-Wno-fatal"}, d.sources()))
		return err
	})
	return text, cmp.Or(ctx.Err(), err)
}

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
