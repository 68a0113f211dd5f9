// Command lintrtl runs "verilator --lint-only -Wall" on every block of the
// catalogue, at each width and at the ends of its parameters' ranges, and on
// the card's tops and the parts of the adapter.
package main

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path"
	"strings"
	"sync"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := lint(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "lintrtl:", err)
		os.Exit(1)
	}
}

func lint(ctx context.Context) error {
	tools, err := verilate.FindTools(ctx)
	if err != nil {
		return err
	}
	all, err := designs()
	if err != nil {
		return err
	}
	errs := make([]error, len(all))
	var wg sync.WaitGroup
	for i, d := range all {
		wg.Go(func() { errs[i] = tools.Lint(ctx, d) })
	}
	wg.Wait()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	failed := 0
	for i, d := range all {
		if errs[i] != nil {
			failed++
			fmt.Printf("%s, parameters %v, defines %v: %v\n\n", d, d.Params, d.Defines, errs[i])
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d configurations have warnings", failed, len(all))
	}
	fmt.Printf("%d configurations of the RTL have no warnings\n", len(all))
	return nil
}

func designs() ([]verilate.Design, error) {
	type configuration struct {
		params     block.Params
		width      int
		assertions bool
	}
	var all []verilate.Design
	for _, b := range block.All() {
		configurations := []configuration{{block.DefaultParams(), b.Widths[0], true}}
		for _, width := range b.Widths {
			configurations = append(configurations, configuration{block.DefaultParams(), width, false})
		}
		if b.HasContexts {
			for _, p := range []block.Params{{Contexts: 1, Ranges: 1}, {Contexts: 1 << 16, Ranges: 64}} {
				configurations = append(configurations, configuration{p, b.Widths[0], false})
			}
		}
		for _, c := range configurations {
			d, err := verilate.BlockDesign(b, c.params, c.width)
			if err != nil {
				return nil, err
			}
			if !c.assertions {
				d.Defines = nil
			}
			all = append(all, d)
		}
	}
	for _, top := range []string{verilate.SerialCard, verilate.PCIeCard} {
		for _, blocks := range [][]*block.Block{block.All(), {block.Checksum}} {
			d, err := verilate.CardDesign(top, blocks, block.DefaultParams())
			if err != nil {
				return nil, err
			}
			all = append(all, d)
		}
	}
	parts, err := adapterParts()
	return append(all, parts...), err
}

// adapterParts returns each part of the adapter that a core's map stands for.
func adapterParts() (all []verilate.Design, _ error) {
	paths, err := fs.Glob(hdl.FS, "adapter/*.sv")
	if err != nil {
		return nil, err
	}
	var files []verilate.File
	for _, name := range paths {
		content, err := hdl.FS.ReadFile(name)
		if err != nil {
			return nil, err
		}
		files = append(files, verilate.File{Path: "hdl/" + name, Content: content})
	}
	for _, name := range paths {
		all = append(all, verilate.Design{Top: strings.TrimSuffix(path.Base(name), ".sv"), Files: files})
	}
	return all, nil
}
