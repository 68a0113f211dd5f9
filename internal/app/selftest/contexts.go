package selftest

import (
	"context"
	"errors"
	"sync"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

func (t tester) concurrent(ctx context.Context) error {
	errs := make([]error, min(4, t.info.Params.Contexts))
	var wg sync.WaitGroup
	for i := range errs {
		wg.Go(func() { errs[i] = t.stream(ctx, uint32(i)<<28) })
	}
	wg.Wait()
	return errors.Join(errs...)
}

// stream keeps two batches of segments in flight on a context of its own. Each ACK
// number is right only if all before it arrived in order, in that context.
func (t tester) stream(ctx context.Context, next uint32) error {
	const size, segments = 100, 4
	s, err := t.OpenSNACK(ctx, next, size)
	if err != nil {
		return err
	}
	defer s.Close()
	var batches [2]driver.Batch
	var acks [2][segments]driver.Result[uint32]
	want, rounds := next, 2+t.Count/20
	for round := range rounds + len(batches) {
		b, acks := &batches[round%2], &acks[round%2]
		if round >= len(batches) {
			if err := b.Wait(ctx); err != nil {
				return err
			}
			for _, result := range acks {
				ack, err := result.Get()
				want += size
				if err := expect("the ACK number", ack, want, err); err != nil {
					return err
				}
			}
		}
		if round < rounds {
			b.Clear()
			for i := range acks {
				acks[i] = b.Segment(s, snack.Range{Start: next, End: next + size})
				next += size
			}
			if err := t.Submit(b); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t tester) reset(ctx context.Context) error {
	s, err := t.OpenSNACK(ctx, 0, 1)
	if err != nil {
		return err
	}
	defer s.Close()
	if err := t.Reset(ctx); err != nil {
		return err
	}
	_, lostErr := s.Segment(ctx, snack.Range{})
	counters, countersErr := workCounters(ctx, t.Device)
	responses, _, err := runRaw(ctx, t.Device, []request{{block.SNACK, block.SNACKReport(0, false, 0)}})
	if err != nil {
		return err
	}
	return errors.Join(refused("a handle from before", lostErr, driver.ErrContextLost),
		expect("the counters", counters, driver.Counters{}, countersErr),
		expect("the slot's status", responses[0].Status, status.NoContext, nil))
}
