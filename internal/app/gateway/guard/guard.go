// Package guard stands between the endpoint and a card, so that a card which fails, hangs or
// lies cannot take the gateway with it.
package guard

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps/engine"
	"github.com/perigee-hdl/perigee/model/status"
)

const reminder = time.Minute

// State says where the blocks run.
type State string

// The states. Failed is software too, in the place of a card.
const (
	Software  State = "software"
	Checked   State = "checked"
	Unchecked State = "unchecked"
	Failed    State = "failed"
)

// Card is a device that is not trusted. Close may be called while Process hangs.
type Card interface {
	block.Device
	Close() error
}

// Requests counts where a block's requests have run. A checked one counts in both.
type Requests struct{ Card, Software uint64 }

// Device is a block.Device for one goroutine.
type Device struct {
	state    State
	params   block.Params
	model    block.Device
	card     *worker
	requests map[*block.Block]*Requests
	log      *slog.Logger
	quiet    context.CancelFunc // ends the reminders
	returned error              // the one failure that Process has passed on
}

// NewSoftware returns a Device with no card.
func NewSoftware(p block.Params) (*Device, error) {
	model, err := engine.NewModel(p)
	if err != nil {
		return nil, err
	}
	d := &Device{state: Software, params: p, model: model, requests: map[*block.Block]*Requests{}, quiet: func() {}}
	for _, b := range engine.Blocks(engine.SNACK | engine.Compression) {
		d.requests[b] = &Requests{}
	}
	return d, nil
}

// New returns a Device that owns the card, whose limits are p. With check, the model runs in step
// with it, and so can take over at any request. Without, the model starts with no contexts.
func New(card Card, p block.Params, check bool, timeout time.Duration, log *slog.Logger) (*Device, error) {
	d, err := NewSoftware(p)
	if err != nil {
		return nil, err
	}
	d.card = newWorker(card, timeout)
	d.log = log
	d.state = Unchecked
	if check {
		d.state = Checked
	}
	return d, nil
}

// Process fails only if an unchecked card does, and then only once.
func (d *Device) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	count := d.requests[b]
	if d.state == Unchecked {
		count.Card++
		a := d.card.process(b, r)
		if a.err != nil {
			d.distrust(fmt.Errorf("%s: %w", b.Name, a.err))
			d.returned = a.err
			return dst, 0, a.err
		}
		return append(dst, a.data...), a.status, nil
	}
	count.Software++
	if d.state != Checked {
		return d.model.Process(b, dst, r)
	}
	count.Card++
	a := d.card.process(b, r)
	out, s, err := d.model.Process(b, dst, r)
	switch want := out[len(dst):]; {
	case a.err != nil:
		d.distrust(fmt.Errorf("%s: %w", b.Name, a.err))
	case a.status != s:
		d.distrust(fmt.Errorf("%s: operation %d gave the status %s, and the model %s", b.Name, r.Op, a.status.String(), s.String()))
	case !s.IsError() && !bytes.Equal(a.data, want): // the octets are users' data, which no log may hold
		d.distrust(fmt.Errorf("%s: operation %d gave %d octets that are not the model's %d", b.Name, r.Op, len(a.data), len(want)))
	}
	return out, s, err
}

// Rejected takes the endpoint's word that an answer was impossible, and reports whether the card
// is to blame. It is not if the answer was the model's, as it is in every state but Unchecked.
func (d *Device) Rejected(fault error) (byCard bool) {
	if d.state == Unchecked {
		d.distrust(fault)
		return true
	}
	return errors.Is(fault, d.returned)
}

// distrust gives the card up for good, and keeps saying so.
func (d *Device) distrust(cause error) {
	d.log.Error("the card has failed; carrying on in software", "error", cause, "connections_reset", d.state == Unchecked)
	d.state = Failed
	d.card.stop()
	var ctx context.Context
	ctx, d.quiet = context.WithCancel(context.Background())
	go remind(ctx, d.log, cause)
}

func remind(ctx context.Context, log *slog.Logger, cause error) {
	since, tick := time.Now(), time.Tick(reminder)
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick:
			log.Error("the card is still out of use; restart the gateway to try it again", "error", cause, "since", since)
		}
	}
}

// State returns where the blocks run now.
func (d *Device) State() State { return d.state }

// Params returns the limits of the card, which the model shares.
func (d *Device) Params() block.Params { return d.params }

// Requests returns the counts, by the name of the block.
func (d *Device) Requests() map[string]Requests {
	all := map[string]Requests{}
	for b, count := range d.requests {
		all[b.Name] = *count
	}
	return all
}

// Close releases the card, and waits for that no longer than for a request.
func (d *Device) Close() error {
	d.quiet()
	if d.card == nil {
		return nil
	}
	if d.state != Failed {
		d.card.stop()
	}
	return d.card.wait()
}
