package harness

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	batchOctets  = 64 << 10
	batchVectors = 512
	// maxInFlight is how many requests the harness lets a core hold. With room for
	// more batches than that, neither side can be waiting for the other.
	maxInFlight = 4096
)

// Response is a core's answer to a request.
type Response struct {
	Status status.Status
	Data   []byte
	// The clocks, from 1, at which the first and last beats of the request and
	// of the response were taken.
	FirstIn, LastIn, FirstOut, LastOut uint64
}

// Run sends the vectors' requests to a core that has just been powered on, and
// calls answer with each response, in order. The arguments of answer are valid
// only until it returns. If the vectors end in an error, Run returns it once
// those before it have been answered.
func (s *Simulator) Run(
	ctx context.Context, o Options, all iter.Seq2[vectors.Vector, error], answer func(*vectors.Vector, *Response),
) (clocks uint64, err error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	c := verilate.Command(running, "", append([]string{s.path}, o.arguments()...)...)
	var log tail
	c.Stderr = &log
	stdin, err := c.StdinPipe()
	if err != nil {
		return 0, err
	}
	stdout, err := c.StdoutPipe()
	if err != nil {
		return 0, err
	}
	if err := c.Start(); err != nil {
		return 0, cmp.Or(ctx.Err(), fmt.Errorf("cannot start the simulator: %w", err))
	}

	sent := make(chan []vectors.Vector, maxInFlight+2)
	fed := make(chan error, 1)
	go func() { fed <- feed(running, stdin, all, sent) }()
	clocks, violation, readErr := collect(stdout, sent, o.Trace, answer)
	exitErr := c.Wait()
	stop()

	// The feeder may be blocked on the user's pipe, which an interrupt does not end.
	select {
	case err = <-fed:
	case <-ctx.Done():
	}
	switch {
	case ctx.Err() != nil:
		return clocks, ctx.Err()
	case violation != nil:
		violation.Detail, violation.Log = s.design.Restore(violation.Detail), s.design.Restore(log.String())
		violation.takeRuleFromLog()
		return clocks, violation
	case readErr != nil || exitErr != nil:
		return clocks, fmt.Errorf("the simulator %s ended early: %w\n%s", s.path, cmp.Or(exitErr, readErr), &log)
	}
	return clocks, err
}

// feed returns the vectors' error. If the simulator goes away it just stops, since
// the other pipe says why.
func feed(ctx context.Context, w io.Writer, all iter.Seq2[vectors.Vector, error], sent chan<- []vectors.Vector) (err error) {
	defer close(sent)
	var batch []vectors.Vector
	var commands []byte
	flush := func() bool {
		if len(batch) > 0 {
			select {
			case sent <- batch:
			case <-ctx.Done():
				return false
			}
		}
		_, err := w.Write(commands)
		batch, commands = make([]vectors.Vector, 0, len(batch)), commands[:0]
		return err == nil
	}
	for v, vectorErr := range all {
		if err = vectorErr; err != nil {
			break
		}
		if v.Reset {
			commands = appendCommand(commands, commandReset, block.Request{})
		}
		batch, commands = append(batch, v), appendCommand(commands, commandRequest, v.Request)
		if (len(commands) >= batchOctets || len(batch) >= batchVectors) && !flush() {
			return nil
		}
	}
	commands = appendCommand(commands, commandFinish, block.Request{})
	flush()
	return err
}

// collect pairs reports with the vectors that were sent, up to the last report.
func collect(
	r io.Reader, sent <-chan []vectors.Vector, trace *Trace, answer func(*vectors.Vector, *Response),
) (clocks uint64, _ *Violation, _ error) {
	in := bufio.NewReaderSize(r, batchOctets)
	var pending []vectors.Vector
	var response Response
	v := new(vectors.Vector)
	for {
		kind, err := readReport(in, &response)
		if err != nil {
			return clocks, nil, err
		}
		unanswered := pending
		if kind == reportResponse || kind == reportViolationIn {
			if len(pending) == 0 {
				pending = <-sent // a batch is queued before it is written
			}
			v = &pending[0]
			unanswered = pending
			pending = pending[1:]
		}
		switch kind {
		case reportResponse:
			clocks = response.LastOut
			answer(v, &response)
		case reportSample:
			trace.Samples = append(trace.Samples, readSample(&response))
		case reportFinished:
			return response.FirstIn, nil, nil
		default:
			for len(unanswered) < maxInFlight && len(sent) > 0 { // all that the harness has read is queued
				unanswered = slices.Concat(unanswered, <-sent)
			}
			rule, detail, _ := strings.Cut(string(response.Data), " ")
			return response.FirstIn, &Violation{
				Rule: rule, Detail: detail, Clock: response.FirstIn, Vector: v.Name, After: kind == reportViolationAfter,
				Moved: response.LastIn, Unanswered: unanswered,
			}, nil
		}
	}
}

// tail keeps the end of what is written to it, however much the RTL prints.
type tail struct{ kept []byte }

func (t *tail) Write(b []byte) (int, error) {
	const size = 2048
	t.kept = append(t.kept, b...)
	if extra := len(t.kept) - size; extra > 0 {
		t.kept = t.kept[:copy(t.kept, t.kept[extra:])]
	}
	return len(b), nil
}

func (t *tail) String() string { return strings.TrimSpace(string(t.kept)) }
