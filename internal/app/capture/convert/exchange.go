package convert

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
)

// ErrMismatch marks a device's answer that is not the model's.
var ErrMismatch = errors.New("the device disagrees with the model")

// step is a request's place in the batch and the answer that it must get.
type step struct {
	frame *Frame
	want  Response
}

func (c *converter) queue(f *Frame, r block.Request, want Response) {
	c.requests, c.steps = append(c.requests, r), append(c.steps, step{f, want})
}

// exchange runs the queued requests and empties the queue. An answer is valid
// until the next request is planned.
func (c *converter) exchange(ctx context.Context, b *block.Block, take func(*Frame, block.Request, []byte)) error {
	if c.runner != nil && len(c.requests) > 0 {
		if err := c.consult(ctx, b); err != nil {
			return err
		}
	}
	for i, s := range c.steps {
		take(s.frame, c.requests[i], s.want.Data)
	}
	c.requests = c.requests[:0]
	c.steps = c.steps[:0]
	c.expected = c.expected[:0]
	return nil
}

// consult checks that the device gives every answer that is wanted.
func (c *converter) consult(ctx context.Context, b *block.Block) error {
	responses, err := c.runner.Run(ctx, b, c.requests)
	if err != nil {
		return err
	}
	if len(responses) != len(c.requests) {
		return fmt.Errorf("%w: %s gave %d responses to %d requests", ErrMismatch, b.Name, len(responses), len(c.requests))
	}
	for i, r := range responses {
		s := c.steps[i]
		if fault := difference(r, s.want); fault != "" {
			return fmt.Errorf("%w: frame %d: %s gave %s", ErrMismatch, s.frame.Number, b.Name, fault)
		}
	}
	return nil
}

// difference is empty if a response is the one wanted.
func difference(got, want Response) string {
	if got.Status != want.Status {
		return fmt.Sprintf("status %s, not %s", got.Status.String(), want.Status.String())
	}
	if got.Status.IsError() || bytes.Equal(got.Data, want.Data) {
		return ""
	}
	at := 0
	for at < min(len(got.Data), len(want.Data)) && got.Data[at] == want.Data[at] {
		at++
	}
	return fmt.Sprintf("an answer that differs at octet %d", at)
}
