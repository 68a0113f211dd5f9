package selftest

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/vectors"
)

func (t tester) vectors(ctx context.Context, b *block.Block) error {
	cases, err := verify.Cases(b, t.info.Params)
	if err != nil {
		return err
	}
	if err := verify.CheckSuite(ctx, t.Device, t.shorten(cases)); err != nil {
		return err
	}
	return verify.CheckSuite(ctx, t.Device, t.shorten(vectors.Generate(b, t.info.Params, 1, t.Count)))
}

// shorten empties the requests that are too long, which may change the answers
// to those after them.
func (t tester) shorten(s vectors.Suite) vectors.Suite {
	if t.Longest >= ip.MaxPacket {
		return s
	}
	return vectors.Answer(vectors.Suite{Header: s.Header, Vectors: func(yield func(vectors.Vector, error) bool) {
		for v, err := range s.Vectors {
			if len(v.Request.Data) > t.Longest {
				v.Request.Data = nil
			}
			if !yield(v, err) {
				return
			}
		}
	}})
}

type request struct {
	block *block.Block
	block.Request
}

func (t tester) sizes(ctx context.Context) error {
	var all []request
	for _, b := range t.info.Blocks {
		all = append(all, request{block: b}, request{b, block.Request{Data: make([]byte, ip.MaxPacket+1)}})
	}
	for _, b := range t.info.Blocks {
		for _, r := range b.Largest() {
			// Even on a slow line, one request of the largest size goes to the card.
			if len(r.Data) <= t.Longest || b == block.Checksum {
				all = append(all, request{b, r})
			}
		}
	}
	return t.againstModel(ctx, all)
}

// mixed deals the blocks' generated requests into one batch.
func (t tester) mixed(ctx context.Context) error {
	var rounds [][]request
	for _, b := range t.info.Blocks {
		i := 0
		for v, err := range t.shorten(vectors.Generate(b, t.info.Params, 2, min(max(t.Count/2, 1), 1000))).Vectors {
			if err != nil {
				return err
			}
			if i == len(rounds) {
				rounds = append(rounds, nil)
			}
			rounds[i] = append(rounds[i], request{b, v.Request})
			i++
		}
	}
	return t.againstModel(ctx, slices.Concat(rounds...))
}

// againstModel runs one batch here and in software, and compares the responses and
// the counters.
func (t tester) againstModel(ctx context.Context, requests []request) error {
	twin, err := driver.Open(ctx, fmt.Sprintf("model:?contexts=%d&ranges=%d", t.info.Params.Contexts, t.info.Params.Ranges))
	if err != nil {
		return err
	}
	defer twin.Close()
	want, wantCounters, err := runRaw(ctx, twin, requests)
	if err != nil {
		return err
	}
	got, counters, err := runRaw(ctx, t.Device, requests)
	if err != nil {
		return err
	}
	for i, r := range requests {
		if got[i].Status != want[i].Status || !bytes.Equal(got[i].Data, want[i].Data) {
			return fmt.Errorf("request %d, of %d octets to %s: got %s and %.32x (length %d), expected %s and %.32x (length %d)",
				i+1, len(r.Data), r.block.Name, got[i].Status.String(), got[i].Data, len(got[i].Data),
				want[i].Status.String(), want[i].Data, len(want[i].Data))
		}
	}
	// Hardware may have sent part of a response before it finds the error.
	if counters.Errors > 0 && counters.ResponseBeats > wantCounters.ResponseBeats {
		counters.ResponseBeats = wantCounters.ResponseBeats
	}
	return expect("the counters", counters, wantCounters, nil)
}

func runRaw(ctx context.Context, d *driver.Device, requests []request) ([]driver.Response, driver.Counters, error) {
	var b driver.Batch
	results := make([]driver.Result[driver.Response], len(requests))
	for i, r := range requests {
		results[i] = b.Raw(r.block, r.Request)
	}
	err := d.Run(ctx, &b)
	responses := make([]driver.Response, len(requests))
	for i := 0; i < len(results) && err == nil; i++ {
		responses[i], err = results[i].Get()
	}
	if err != nil {
		return nil, driver.Counters{}, err
	}
	c, err := workCounters(ctx, d)
	return responses, c, err
}

// workCounters leaves out those that depend on time and on the line.
func workCounters(ctx context.Context, d *driver.Device) (driver.Counters, error) {
	c, err := d.Counters(ctx)
	c.Clocks, c.BadFrames, c.Rewinds = 0, 0, 0
	return c, err
}
