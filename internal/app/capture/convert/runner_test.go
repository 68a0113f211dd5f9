package convert

import (
	"bytes"
	"context"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// modelRunner returns a batchRunner that has slots and state as hardware does.
func modelRunner(p block.Params) batchRunner {
	return &model{params: p, blocks: map[*block.Block]*block.Model{}}
}

type model struct {
	params    block.Params
	blocks    map[*block.Block]*block.Model
	responses []Response
	data      []byte
}

func (d *model) Params() block.Params { return d.params }

func (d *model) Run(_ context.Context, b *block.Block, requests []block.Request) ([]Response, error) {
	m := d.blocks[b]
	if m == nil {
		var err error
		if m, err = b.New(d.params); err != nil {
			return nil, err
		}
		d.blocks[b] = m
	}
	d.responses, d.data = d.responses[:0], d.data[:0]
	for _, r := range requests {
		start := len(d.data)
		var s status.Status
		d.data, s = m.Process(d.data, r)
		d.responses = append(d.responses, Response{d.data[start:], s})
	}
	return d.responses, nil
}

// faulty is the model with its answers altered.
type faulty struct {
	batchRunner
	alter func([]Response) []Response
}

func (d faulty) Run(ctx context.Context, b *block.Block, requests []block.Request) ([]Response, error) {
	responses, err := d.batchRunner.Run(ctx, b, requests)
	return d.alter(responses), err
}

func TestADeviceThatDisagreesIsAMismatch(t *testing.T) {
	for message, alter := range map[string]func([]Response) []Response{
		"3 responses to 4 requests":           func(r []Response) []Response { return r[1:] },
		"frame 4: compress gave status ecn, ": func(r []Response) []Response { r[3].Status = status.ECN; return r },
		"frame 3: compress gave an answer that differs at octet 21": func(r []Response) []Response {
			r[1].Data[21] ^= 1
			return r
		},
	} {
		o := Options{runner: faulty{modelRunner(block.DefaultParams()), alter}}
		_, err := copyTo(t, io.Discard, bytes.NewReader(pcap(t, exchange(1)...)), o)
		assert.ErrorIs(t, err, ErrMismatch)
		assert.ErrorContains(t, err, message)
	}
}
