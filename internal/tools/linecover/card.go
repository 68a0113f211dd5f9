package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/counting"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// A suite is those of a package's tests that measure one of the card's tops.
type suite struct {
	top, pkg string
	tests    []string
}

// These are cheap, and together reach every point. A test that uses another set of
// blocks costs another build.
var suites = []suite{
	{verilate.PCIeCard, "driver/internal/sim", []string{
		"TestOpen",
		"TestCounters",
		"TestAbsentBlocksAreRefusedInOrder",
		"TestMemoryErrorsGiveAFaultAndNoWrongAnswer",
		"TestACardOfVersion10IsUnprotected",
		"TestAResetFromOutsideIsReported",
		"TestBadDoorbellsStopTheCard",
		"TestTheRingsAreLockedWhileTheyRun",
		"TestRingSizesOutOfRangeAreIgnored",
	}},
	{verilate.SerialCard, "driver/internal/serial", []string{
		"TestRTLSurvivesEachKindOfFault",
		"TestRTLResetIsNoticedAndRecoveredFrom",
	}},
}

// measureCard adds the runs of the driver's tests, which have to pass.
func (m meter) measureCard(ctx context.Context) error {
	for _, s := range suites {
		fmt.Fprintf(os.Stderr, "measuring %s with %d tests of %s\n", s.top, len(s.tests), s.pkg)
		if err := m.measureTop(s.top, func() error { return s.run(ctx) }); err != nil {
			return fmt.Errorf("%s: %w", s.top, err)
		}
	}
	return nil
}

// measureTop adds the counts of the cards that run starts and closes.
func (m meter) measureTop(top string, run func() error) error {
	d, err := verilate.CardDesign(top, nil, block.DefaultParams())
	if err != nil {
		return err
	}
	uncounted, err := counting.BlockFiles()
	if err != nil {
		return err
	}
	for _, f := range d.Files {
		if !slices.Contains(uncounted, f.Path) {
			m.sources[f.Path] = string(f.Content)
		}
	}
	return m.collect(run)
}

func (s suite) run(ctx context.Context) error {
	pattern := "^(" + strings.Join(s.tests, "|") + ")$"
	output, err := exec.CommandContext(ctx, "go", "test", "-count=1", "-v", "-run", pattern, "github.com/perigee-hdl/perigee/"+s.pkg).CombinedOutput()
	if err != nil {
		return fmt.Errorf("go test: %w\n%s", err, output)
	}
	return s.allPassed(string(output))
}

// allPassed is needed because go test succeeds when a test is skipped or has gone.
func (s suite) allPassed(output string) error {
	for _, test := range s.tests {
		if !strings.Contains(output, "\n--- PASS: "+test+" (") {
			return fmt.Errorf("%s of %s did not run", test, s.pkg)
		}
	}
	return nil
}
