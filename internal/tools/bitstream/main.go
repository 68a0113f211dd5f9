// Command bitstream builds the serial card for the ULX3S 85F, and leaves a
// bitstream only if timing is met. Run it with "make bitstream".
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// defaultBlocks are known to route together, which the larger blocks have not.
const defaultBlocks = "checksum,ip-checksum,sdnv-encode,sdnv-decode"

func main() {
	f := flow{progress: os.Stderr, results: os.Stdout}
	params := block.DefaultParams()
	blocks := flag.String("blocks", defaultBlocks, "the blocks to build, between commas or spaces")
	flag.IntVar(&params.Contexts, "contexts", params.Contexts, "contexts in each block that has them")
	flag.IntVar(&params.Ranges, "ranges", params.Ranges, "received ranges in a context")
	flag.StringVar(&f.board, "board", "hdl/boards/ulx3s", "the folder of the board's top and pins")
	flag.StringVar(&f.tools, "tools", "build/venv-synth/bin", "the folder of the YoWASP programs")
	flag.StringVar(&f.out, "o", "build/bitstream", "the folder for the bitstream and the logs")
	flag.IntVar(&f.seed, "seed", 1, "the seed of placement")
	flag.Var(text.NewDurationFlag(&f.limit, time.Hour), "limit", "the `time` limit")
	flag.Parse()
	if flag.NArg() > 0 {
		exit(2, fmt.Errorf("unexpected argument %q", flag.Arg(0)))
	}
	card, err := choose(*blocks, params)
	if err != nil {
		exit(2, err)
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err = f.build(ctx, card)
	stop()
	if err != nil {
		exit(1, err)
	}
}

func exit(status int, err error) {
	fmt.Fprintln(os.Stderr, "bitstream:", err)
	os.Exit(status)
}

// choose returns the serial card with the named blocks.
func choose(names string, params block.Params) (verilate.Design, error) {
	var blocks []*block.Block
	for name := range strings.FieldsSeq(strings.ReplaceAll(names, ",", " ")) {
		b, err := block.Find(name)
		if err != nil {
			return verilate.Design{}, err
		}
		blocks = append(blocks, b)
	}
	if len(blocks) == 0 {
		return verilate.Design{}, fmt.Errorf("%q names no block", names)
	}
	if err := params.Check(); err != nil {
		return verilate.Design{}, err
	}
	return verilate.CardDesign(verilate.SerialCard, blocks, params)
}
