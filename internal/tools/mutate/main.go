// Command mutate plants faults in the blocks' RTL, and checks that the default run
// of "perigee verify" catches them. docs/evidence.md has the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

type options struct {
	blocks []string
	seed   uint64
	each   int
	only   string
}

func main() {
	var o options
	flag.Uint64Var(&o.seed, "seed", 1, "chooses the mutations")
	flag.IntVar(&o.each, "each", 100, "mutations for each block")
	flag.StringVar(&o.only, "only", "", "run only these of the chosen mutations, with commas between")
	flag.Parse()
	o.blocks = flag.Args()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := o.run(ctx, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

func (o options) run(ctx context.Context, w io.Writer) error {
	if o.each < 1 {
		return errors.New("-each must be at least 1")
	}
	for _, name := range o.blocks {
		if _, err := block.Find(name); err != nil {
			return err
		}
	}
	reasons, err := parseReasons(equivalent)
	if err != nil {
		return err
	}
	tools, err := verilate.FindTools(ctx)
	if err != nil {
		return err
	}
	var scores []score
	var problems []error
	total := score{name: "all"}
	for _, b := range block.All() {
		if len(o.blocks) > 0 && !slices.Contains(o.blocks, b.Name) {
			continue
		}
		fmt.Fprintln(os.Stderr, "mutating", b.Name)
		possible, outcomes, err := o.mutate(ctx, tools, b)
		if err != nil {
			return fmt.Errorf("%s: %w", b.Name, err)
		}
		s := score{name: b.Name}
		s.count(w, b.Name, len(possible), outcomes, reasons[b.Name])
		total.count(io.Discard, b.Name, len(possible), outcomes, reasons[b.Name])
		scores = append(scores, s)
		for _, problem := range stale(reasons[b.Name], possible, outcomes) {
			problems = append(problems, fmt.Errorf("internal/tools/mutate/equivalent.txt: %s %s", b.Name, problem))
		}
	}
	whole := len(o.blocks) == 0 && o.only == ""
	return errors.Join(append(problems, printScores(w, append(scores, total)), total.check(whole))...)
}

func (o options) mutate(ctx context.Context, tools *verilate.Tools, b *block.Block) (possible []mutation, _ []outcome, _ error) {
	d, err := verilate.BlockDesign(b, block.DefaultParams(), verify.DefaultWidth)
	if err != nil {
		return nil, nil, err
	}
	if possible, err = candidates(ctx, tools, d); err != nil {
		return nil, nil, err
	}
	if len(possible) == 0 {
		return nil, nil, errors.New("nothing was found to mutate")
	}
	wanted := func(id string) bool { return o.only == "" || slices.Contains(strings.Split(o.only, ","), id) }
	outcomes, err := tryAll(ctx, tools, b, d, sample(possible, o.seed, b.Name, o.each), wanted, vectors.DefaultCount)
	return possible, outcomes, err
}
