//go:build linux

// Gatewaybench is make bench-gateway: it measures a pair of gateways beside Linux's own TCP, on
// an emulated satellite link. docs/performance.md gives the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/lab/gatewaylab"
	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const (
	linkRate  = 20_000_000
	roundTrip = 600 * time.Millisecond
	// pipe is the bandwidth-delay product, in octets.
	pipe = linkRate / 8 * int(roundTrip/time.Millisecond) / 1000
	// target is the share of the link that the first row must deliver.
	target = 0.85
)

var shape = netlab.Shape{Rate: linkRate, Delay: roundTrip / 2, Loss: 0.01, Queue: pipe}

// A row is one way across the link. Either the gateways' algorithm or Linux's is set.
type row struct{ name, gateway, linux string }

var rows = []row{
	{name: "Gateways, rate control", gateway: "rate"},
	{name: "Gateways, Van Jacobson", gateway: "van-jacobson"},
	{name: "Gateways, Vegas", gateway: "vegas"},
	{name: "Linux CUBIC", linux: "cubic"},
	{name: "Linux BBR", linux: "bbr"},
}

// method is what all rows share.
type method struct {
	files          gatewaylab.Files
	seed           uint64
	warmUp, window time.Duration
}

func main() {
	var m method
	flag.StringVar(&m.files.Perigee, "perigee", "build/perigee", "the program")
	flag.StringVar(&m.files.Examples, "examples", "examples/gateway", "the folder of the example configuration")
	flag.Uint64Var(&m.seed, "seed", 1, "of the links' losses")
	flag.Var(text.NewDurationFlag(&m.warmUp, 30*time.Second), "warm-up", "the `time` from the dial to the start of the steady window")
	flag.Var(text.NewDurationFlag(&m.window, 2*time.Minute), "window", "the `time` that the steady window lasts")
	flag.Parse()
	if flag.NArg() > 0 || m.warmUp < 0 || m.window <= 0 {
		flag.Usage()
		os.Exit(2)
	}
	netlab.Isolate()

	fmt.Fprintf(os.Stderr, "Running %d transfers side by side, each on its own link, for %v and until they drain.\n", len(rows), m.warmUp+m.window)
	results, faults := make([]result, len(rows)), make([]error, len(rows))
	var running sync.WaitGroup
	for i, r := range rows {
		running.Go(func() {
			results[i], faults[i] = m.measure(r)
			if faults[i] != nil {
				faults[i] = fmt.Errorf("%s: %w", r.name, faults[i])
			}
		})
	}
	running.Wait()
	if err := errors.Join(faults...); err != nil {
		fmt.Fprintln(os.Stderr, "bench-gateway:", err)
		os.Exit(2)
	}
	if !m.report(os.Stdout, results) {
		os.Exit(1)
	}
}
