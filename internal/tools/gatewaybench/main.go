//go:build linux

// Gatewaybench is make bench-gateway: it measures a pair of gateways beside Linux's own TCP, on
// emulated satellite links. docs/performance.md gives the method.
//
// It exits with 1 if the gateways miss a target, and with 2 if a measurement failed or cannot be
// trusted.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/lab/gatewaylab"
	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const (
	exitMet    = 0
	exitMissed = 1
	exitFailed = 2

	// defaultParallel is what two cores carry.
	defaultParallel = 8
)

type options struct {
	files    gatewaylab.Files
	seed     uint64
	parallel int
	plotFile string
	runs     []run
}

func main() {
	o, err := parseFlags()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench-gateway:", err)
		os.Exit(exitFailed)
	}
	netlab.Isolate()

	fmt.Fprintf(os.Stderr, "%s, up to %d at once, each on its own link.\n", text.Counted(len(o.runs), "run"), o.parallel)
	all, err := performAll(o.runs, o.parallel, o.perform)
	fmt.Printf("Seed %d.\n", o.seed)
	all.report(os.Stdout)
	fmt.Printf("\n%s\n", tally(all.targets()))
	if o.plotFile != "" {
		err = errors.Join(err, writePlot(o.plotFile, all))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench-gateway:", err)
	}
	os.Exit(exitStatus(all, err))
}

func parseFlags() (o options, err error) {
	var scenarioNames, contenderNames []string
	for _, s := range scenarios {
		scenarioNames = append(scenarioNames, s.name)
	}
	for _, c := range contenders {
		contenderNames = append(contenderNames, c.name)
	}
	var scenarioPattern, contenderPattern regexp.Regexp
	everything := regexp.MustCompile("")
	flag.TextVar(&scenarioPattern, "run", everything, "a `regexp` that picks scenarios from: "+strings.Join(scenarioNames, ", "))
	flag.TextVar(&contenderPattern, "senders", everything, "a `regexp` that picks contenders from: "+strings.Join(contenderNames, ", "))
	flag.IntVar(&o.parallel, "parallel", defaultParallel, "the most runs at once")
	flag.StringVar(&o.plotFile, "plot", "", "an SVG `file` for a plot of goodput through the fade")
	flag.StringVar(&o.files.Perigee, "perigee", "build/perigee", "the program")
	flag.StringVar(&o.files.Examples, "examples", "examples/gateway", "the folder of the example configuration")
	flag.Uint64Var(&o.seed, "seed", 1, "of the links' losses")
	flag.Parse()

	o.runs = selectRuns(&scenarioPattern, &contenderPattern)
	runsFade := slices.ContainsFunc(o.runs, func(r run) bool { return r.scenario == fade })
	switch {
	case flag.NArg() > 0:
		return o, fmt.Errorf("%q is not a flag", flag.Arg(0))
	case o.parallel < 1:
		return o, errors.New("-parallel must be at least 1")
	case len(o.runs) == 0:
		return o, errors.New("-run and -senders pick nothing; -help lists the names")
	case o.plotFile != "" && !runsFade:
		return o, errors.New("-plot needs the scenario fade, which -run leaves out")
	}
	return o, nil
}

func (o options) perform(r run) (result, error) {
	res, err := r.perform(o.files, o.seed)
	if err != nil {
		fmt.Fprintf(os.Stderr, "%v failed\n", r)
		return res, err
	}
	fmt.Fprintf(os.Stderr, "%v is done, with the emulator %s late on average\n", r, milliseconds.format(res.meanLateness.Seconds()))
	return res, nil
}

func writePlot(file string, all results) error {
	var svg bytes.Buffer
	if err := all.plotFade(&svg); err != nil {
		return err
	}
	return os.WriteFile(file, svg.Bytes(), 0o644)
}

func exitStatus(all results, failure error) int {
	switch {
	case failure != nil, anyMissed(all.conditions()):
		return exitFailed
	case anyMissed(all.targets()):
		return exitMissed
	}
	return exitMet
}
