package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

const (
	top       = "pg_ulx3s"
	bitstream = "perigee-ulx3s-85f.bit"
)

// The clock is slow, so both tools are set to finish soon and not to make it fast.
// Wide LUTs would add area, and the stock last step of synth_ecp5 spends long on names.
const script = `read_verilog -sv -defer %[1]s
hierarchy -check -top %[2]s%[3]s
synth_ecp5 -nowidelut -top %[2]s -run :check
hierarchy -check
check -assert -noinit
blackbox =A:whitebox
write_json netlist.json
`

var placeAndRoute = []string{
	"--85k", "--package", "CABGA381", "--speed", "6", "--lpf", top + ".lpf",
	"--no-tmdriv", "--router", "router2",
	"--placer", "static", // the default placer is slow to start on a large card
	"--timing-allow-fail", // report.judge decides, once the figures are printed
	"--json", "netlist.json", "--textcfg", "routed.config", "--report", "report.json",
}

// flow runs Yosys, nextpnr and ecppack in one folder, which holds a copy of all
// that they read.
type flow struct {
	board, tools, out string
	seed              int
	limit             time.Duration
	progress, results io.Writer
}

func (f flow) build(ctx context.Context, card verilate.Design) error {
	ctx, cancel := context.WithTimeoutCause(ctx, f.limit, fmt.Errorf("the time limit of %v has passed", f.limit))
	defer cancel()
	if err := f.prepare(card); err != nil {
		return err
	}
	if err := f.logged(ctx, "yosys", "card.ys"); err != nil {
		return err
	}
	if err := f.logged(ctx, "nextpnr-ecp5", slices.Concat(placeAndRoute, []string{"--seed", strconv.Itoa(f.seed)})...); err != nil {
		return err
	}
	r, err := readReport(f.path("report.json"))
	if err != nil {
		return err
	}
	fmt.Fprint(f.results, r)
	if err := r.judge(); err != nil {
		return fmt.Errorf("%w; see %s", err, f.path("nextpnr-ecp5.log"))
	}
	if err := f.run(ctx, "ecppack", "--compress", "routed.config", "partial.bit"); err != nil {
		return err
	}
	if err := os.Rename(f.path("partial.bit"), f.path(bitstream)); err != nil {
		return err
	}
	fmt.Fprintf(f.results, "Timing is met. The bitstream is %s\n", f.path(bitstream))
	return nil
}

func (f flow) path(name string) string { return filepath.Join(f.out, name) }

// prepare writes the inputs, and removes the results that could be taken for this run's.
func (f flow) prepare(card verilate.Design) error {
	if err := os.MkdirAll(f.out, 0o777); err != nil {
		return err
	}
	for _, name := range []string{bitstream, "report.json", "yosys.log", "nextpnr-ecp5.log"} {
		err := os.Remove(f.path(name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	inputs := map[string][]byte{}
	var sources, params strings.Builder
	for _, file := range card.Files {
		name := path.Base(file.Path)
		inputs[name] = file.Content
		sources.WriteString(name + " ")
	}
	for _, name := range slices.Sorted(maps.Keys(card.Params)) {
		fmt.Fprintf(&params, " -chparam %s %d", name, card.Params[name])
	}
	inputs["card.ys"] = fmt.Appendf(nil, script, sources.String()+top+".sv", top, params.String())
	for _, name := range []string{top + ".sv", top + ".lpf"} {
		var err error
		if inputs[name], err = os.ReadFile(filepath.Join(f.board, name)); err != nil {
			return err
		}
	}
	for name, content := range inputs {
		if err := os.WriteFile(f.path(name), content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// logged runs a tool that keeps its own log. Yosys has to: under WebAssembly, its
// standard streams are lost once it has run ABC.
func (f flow) logged(ctx context.Context, tool string, args ...string) error {
	log := tool + ".log"
	fmt.Fprintf(f.progress, "Running %s; its log is %s\n", tool, f.path(log))
	err := f.run(ctx, tool, append([]string{"-q", "-l", log}, args...)...)
	if err != nil {
		text, _ := os.ReadFile(f.path(log)) // a tool that could not start has none
		if line := errorLine.Find(text); !strings.Contains(err.Error(), string(line)) {
			return fmt.Errorf("%w\n%s", err, line)
		}
	}
	return err
}

var errorLine = regexp.MustCompile(`(?m)^.*ERROR: .*`)

func (f flow) run(ctx context.Context, tool string, args ...string) error {
	program, err := filepath.Abs(filepath.Join(f.tools, "yowasp-"+tool))
	if err != nil {
		return err
	}
	process := exec.CommandContext(ctx, program, args...)
	process.Dir = f.out
	if said, err := process.CombinedOutput(); err != nil {
		return fmt.Errorf("%s did not finish: %w%s", tool, cmp.Or(context.Cause(ctx), err), strings.TrimRight("\n"+string(said), "\n"))
	}
	return nil
}
