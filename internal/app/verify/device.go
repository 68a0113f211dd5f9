package verify

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// A batch ends at either limit. On the slowest line it then takes less time than
// the card's clock counter needs to wrap.
const (
	batchOctets  = 128 << 10
	batchVectors = 1024
)

// RunOn is Run on a device, with vectors for that device's limits.
func (p *Plan) RunOn(ctx context.Context, d *driver.Device, status io.Writer) (*Report, error) {
	if err := p.fit(d.Info()); err != nil {
		return nil, err
	}
	p.workers = 1 // a vector's reset reaches every block
	return p.Run(ctx, func(_ context.Context, b *block.Block, _ block.Params) (Target, error) {
		return &deviceBlock{device: d, block: b}, nil
	}, status)
}

func (p *Plan) fit(info driver.Info) error {
	var kept []job
	for _, j := range p.jobs {
		switch {
		case info.Has(j.block):
			kept = append(kept, j)
		case j.required:
			return fmt.Errorf("%w %s", driver.ErrNoBlock, j.block.Name)
		default:
			p.notes.add("left out, since the device lacks it: " + j.block.Name)
		}
	}
	p.jobs = kept
	if len(kept) == 0 {
		return errors.New("nothing was checked: the device has no block that this program knows")
	}
	if err := p.checkLimits(info.Params, "device"); err != nil {
		return err
	}
	return p.chooseSources(info.Params)
}

// CheckSuite runs a suite on a device, from reset. Its error describes the first
// mismatch, if there is one.
func CheckSuite(ctx context.Context, d *driver.Device, s vectors.Suite) error {
	var r tally
	if err := r.check(ctx, &deviceBlock{device: d, block: s.Block}, source{Suite: s}, func() {}); err != nil {
		return err
	}
	if r.Failures > 0 {
		f := r.Details[0]
		return fmt.Errorf("%s failed %d of %d vectors; the first is %q:\n%s", s.Block.Name, r.Failures, r.Vectors, f.Vector, f.Message)
	}
	return nil
}

// deviceBlock is a device as the target for one of its blocks.
type deviceBlock struct {
	device *driver.Device
	block  *block.Block

	batch   driver.Batch
	waiting []vectors.Vector
	octets  int
	counter uint32 // the card's, when it was last read
	clocks  uint64
}

func (t *deviceBlock) Run(
	ctx context.Context, _ harness.Options, all iter.Seq2[vectors.Vector, error], answer func(*vectors.Vector, *harness.Response),
) (uint64, error) {
	t.clocks = 0
	first := true
	for v, readErr := range all {
		full := t.octets >= batchOctets || len(t.waiting) >= batchVectors
		if readErr != nil || v.Reset || full {
			if err := errors.Join(t.flush(ctx, answer), readErr); err != nil {
				return t.clocks, err
			}
		}
		if first || v.Reset {
			if err := t.device.Reset(ctx); err != nil {
				return t.clocks, err
			}
			first = false
			t.counter = 0
		}
		t.waiting = append(t.waiting, v)
		t.octets += len(v.Request.Data) + len(v.Response)
	}
	err := t.flush(ctx, answer)
	return t.clocks, err
}

func (t *deviceBlock) flush(ctx context.Context, answer func(*vectors.Vector, *harness.Response)) error {
	waiting := t.waiting
	if len(waiting) == 0 {
		return nil
	}
	t.waiting, t.octets = waiting[:0], 0
	t.batch.Clear()
	results := make([]driver.Result[driver.Response], len(waiting))
	for i, v := range waiting {
		results[i] = t.batch.Raw(t.block, v.Request)
	}
	runErr := t.device.Run(ctx, &t.batch)
	for i, result := range results {
		r, err := result.Get()
		if err != nil {
			return fmt.Errorf("%s, vector %q: %w", t.block.Name, waiting[i].Name, err)
		}
		answer(&waiting[i], &harness.Response{Status: r.Status, Data: r.Data})
	}
	if runErr != nil {
		return runErr
	}
	c, err := t.device.Counters(ctx)
	if err == nil {
		t.clocks, t.counter = t.clocks+uint64(c.Clocks-t.counter), c.Clocks
	}
	return err
}
