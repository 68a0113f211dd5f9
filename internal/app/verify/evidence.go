package verify

import (
	"bytes"
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	clocksAfter   = 4 // past a failure, in a trace
	tracedClocks  = 256
	dumpedClocks  = 50_000
	maxSuiteShown = 64 << 10 // octets of a shrunk suite in a report
)

// keep writes a shrunk suite and its waveform, and adds them to its failure.
func (s *shrinker) keep(ctx context.Context, t *simulated, stem string, f *report.Failure) error {
	e := s.best
	var suite bytes.Buffer
	if err := vectors.Write(&suite, vectors.Suite{Header: s.header, Vectors: stream(e.vectors)}, vectors.YAML); err != nil {
		return err
	}
	f.Shrunk = &report.Shrunk{Vectors: len(e.vectors)}
	if suite.Len() <= maxSuiteShown {
		f.Shrunk.Text = suite.String()
	}
	f.Message += fmt.Sprintf("\nafter shrinking, it shows at clock %d", e.clock)
	for _, field := range e.describe().Fields {
		f.Message += "\n  " + field.String()
	}
	trace := &harness.Trace{From: e.clock - min(e.clock-1, tracedClocks), To: e.clock + clocksAfter}
	if err := s.trace(ctx, trace); err != nil {
		return err
	}
	f.Trace = portTrace(trace.Samples, e.clock)

	if err := os.MkdirAll(filepath.Dir(stem), 0o777); err != nil {
		return err
	}
	if err := save(stem+".yaml", &suite); err != nil {
		return err
	}
	f.Shrunk.Path = stem + ".yaml"
	e.options.Shard = report.Shard{}
	f.Shrunk.Reproduce = e.options.command(s.header.Block, "--vectors", f.Shrunk.Path)
	if err := s.dump(ctx, t, stem+".vcd"); err != nil {
		_ = os.Remove(stem + ".vcd") // an earlier failure's would mislead, and there may be none
		return fmt.Errorf("no waveform: %w", err)
	}
	f.Waveform = stem + ".vcd"
	return nil
}

// trace runs the best example again, for its clocks.
func (s *shrinker) trace(ctx context.Context, trace *harness.Trace) error {
	o := s.stalls(s.best.options, s.best.vectors)
	o.Trace = trace
	_, err := s.target.Run(ctx, o, stream(s.best.vectors), func(*vectors.Vector, *harness.Response) {})
	if errors.As(err, new(*harness.Violation)) {
		return nil
	}
	return err
}

// dump writes every signal of the best example. That takes a build of its own, whose
// registers may power on with other values, so it has to be seen to fail too.
func (s *shrinker) dump(ctx context.Context, t *simulated, path string) (err error) {
	if s.target, err = harness.Build(ctx, t.tools, t.design.WithWaves()); err != nil {
		return err
	}
	s.runs, s.clocks = firstSeeds, shrinkClocks
	for o := s.best.options; !s.try(ctx, s.best.vectors, o, 1); o.Seed++ {
		if !s.going(ctx) {
			return cmp.Or(s.err, errors.New("the suite does not fail once the core is compiled for tracing, so the fault may lie in a register that is not reset"))
		}
	}
	dir, err := os.MkdirTemp("", "perigee-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	clock := s.best.clock
	trace := &harness.Trace{From: clock - min(clock-1, dumpedClocks), To: clock + clocksAfter, VCD: filepath.Join(dir, "waves.vcd")}
	if err := s.trace(ctx, trace); err != nil {
		return err
	}
	waves, err := os.Open(trace.VCD)
	if err != nil {
		return err
	}
	defer waves.Close()
	return save(path, waves)
}

func save(path string, content io.Reader) error {
	return outfile.Write(path, func(w io.Writer) error {
		_, err := io.Copy(w, content)
		return err
	})
}

func portTrace(samples []harness.Sample, mark uint64) *report.Trace {
	port := func(s harness.Stream) report.Port {
		return report.Port{Valid: s.Valid, Ready: s.Ready, Last: s.Last, Keep: s.Keep, User: s.User, Data: hex.EncodeToString(s.Data)}
	}
	t := &report.Trace{Mark: mark}
	for _, s := range samples {
		t.Samples = append(t.Samples, report.Sample{Clock: s.Clock, Reset: s.Reset, In: port(s.In), Out: port(s.Out)})
	}
	return t
}
