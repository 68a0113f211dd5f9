package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/model/block"
)

// verifyRows measures the whole command, with its start and its simulators.
func verifyRows(report func(row)) error {
	if _, err := runVerify("--count", "0"); err != nil { // builds the simulators
		return err
	}
	for _, b := range block.All() {
		run, err := runVerify(b.Name, "--count", "200000")
		if err != nil {
			return err
		}
		rate := run.clocks / run.processor.Seconds() / 1e6
		report(row{name: "verify " + b.Name, figure: fmt.Sprintf("%.2f M clocks/s", rate)})
	}

	whole, err := runVerify()
	if err != nil {
		return err
	}
	report(row{name: "verify, the default run", figure: fmt.Sprintf("%.1f s of CPU", whole.processor.Seconds())})

	short, err := runVerify("compress", "--count", "100000")
	if err != nil {
		return err
	}
	long, err := runVerify("compress", "--count", "1000000")
	if err != nil {
		return err
	}
	report(row{
		name: "verify compress, 1,000,000 vectors", figure: fmt.Sprintf("%.1f MB", long.megabytes),
		baseline: fmt.Sprintf("100,000 vectors %.1f MB", short.megabytes),
	})
	return nil
}

type verifyRun struct {
	clocks, megabytes float64
	processor         time.Duration
}

func runVerify(args ...string) (run verifyRun, _ error) {
	var stdout, stderr bytes.Buffer
	c := exec.CommandContext(context.Background(), "build/perigee", append([]string{"verify", "--json"}, args...)...)
	c.Stdout, c.Stderr = &stdout, &stderr
	if err := c.Start(); err != nil {
		return run, err
	}
	ended := make(chan error)
	go func() { ended <- c.Wait() }()
	for running := true; running; {
		select {
		case err := <-ended:
			if err != nil {
				return run, fmt.Errorf("%s: %w\n%s", c, err, &stderr)
			}
			running = false
		case <-time.After(100 * time.Millisecond):
			run.megabytes = max(run.megabytes, verifyMegabytes(c.Process.Pid))
		}
	}
	run.processor = c.ProcessState.UserTime() + c.ProcessState.SystemTime()

	var result struct{ Blocks []struct{ Clocks float64 } }
	err := json.Unmarshal(stdout.Bytes(), &result)
	for _, b := range result.Blocks {
		run.clocks += b.Clocks
	}
	return run, err
}

var peakPattern = regexp.MustCompile(`(?s)^Name:\s*(?:perigee|simulator).*\nVmHWM:\s*(\d+) kB`)

// verifyMegabytes adds the peaks of the command and its simulators. The peak that
// wait reports would be only the largest, and no less than this program's own.
func verifyMegabytes(pid int) (total float64) {
	pids := []string{strconv.Itoa(pid)}
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid)) // the pattern is well formed
	for _, list := range lists {
		children, _ := os.ReadFile(list) // a thread or process that has just ended counts for nothing
		pids = append(pids, strings.Fields(string(children))...)
	}
	for _, pid := range pids {
		status, _ := os.ReadFile("/proc/" + pid + "/status")
		if m := peakPattern.FindSubmatch(status); m != nil {
			kilobytes, _ := strconv.ParseFloat(string(m[1]), 64) // digits
			total += kilobytes * 1024 / 1e6
		}
	}
	return total
}
