//go:build linux

package main

import (
	"errors"
	"time"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// sending counts the data octets that the sender on the link has sent.
type sending struct{ all, resent float64 }

// A reading is the counters of a download at one time.
type reading struct {
	sending
	returned uint64 // octets of IP packets towards the server
}

func measureDownload(t *trial) error { return t.measureOver(wholeRun) }

func measureFade(t *trial) error {
	faded := t.scenario.shape
	faded.Rate = fadedRate
	defer t.reshapeAfter(fadeSpan.from, faded).Stop()
	defer t.reshapeAfter(fadeSpan.to, t.scenario.shape).Stop()
	return t.measureOver(fadeSpan)
}

func (t *trial) reshapeAfter(wait time.Duration, s netlab.Shape) *time.Timer {
	return time.AfterFunc(wait, func() {
		t.lab.Link.Forward.SetShape(s)
		t.lab.Link.Return.SetShape(s)
	})
}

// measureOver runs a download for the whole run, and takes its figures from one span.
func (t *trial) measureOver(measured span) error {
	start := time.Now()
	d, err := t.startDownload(t.contender.way(), start)
	if err != nil {
		return err
	}
	var before reading
	var beforeErr error
	// The server is already sending, so a span from the dial counts from zero.
	if measured.from > 0 {
		sleepUntil(start, measured.from)
		before, beforeErr = t.read(d)
	}
	sleepUntil(start, measured.to)
	after, afterErr := t.read(d)
	sleepUntil(start, runTime)
	if err := errors.Join(beforeErr, afterErr, t.stop(d)); err != nil {
		return err
	}
	megabytes := float64(d.meter.octets(measured)) / megabyte
	t.figures[goodput] = d.meter.goodput(measured)
	t.figures[resentShare] = (after.resent - before.resent) / max(after.all-before.all, 1)
	t.figures[returnCost] = float64(after.returned-before.returned) / megabytes
	t.perSecond = d.meter.perSecond(wholeRun)
	return nil
}

func (t *trial) read(d *download) (r reading, err error) {
	r.returned = t.lab.Link.Return.Counts().Offered.Octets
	if d.relayed {
		r.sending, err = hubSending(t.lab)
		return r, err
	}
	state, err := inspect(d.server)
	if err != nil {
		return r, err
	}
	r.sending = sending{all: float64(state.Bytes_sent), resent: float64(state.Bytes_retrans)}
	return r, nil
}
