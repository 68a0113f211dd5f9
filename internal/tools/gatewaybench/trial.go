//go:build linux

package main

import (
	"errors"
	"fmt"
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/perigee-hdl/perigee/internal/lab/gatewaylab"
)

// bypassAddress is the server's too. It is outside the networks that the gateways intercept.
var bypassAddress = netip.MustParseAddr("198.51.100.10")

// A trial is a run in progress, on a network of its own.
type trial struct {
	run
	result
	lab  *gatewaylab.Lab
	seed uint64
	// throughGateways counts the octets that clients have read on connections meant to be relayed.
	throughGateways atomic.Int64
}

func (r run) perform(files gatewaylab.Files, seed uint64) (_ result, err error) {
	lab, err := gatewaylab.New(files, r.scenario.shape, r.scenario.shape, seed)
	if err != nil {
		return result{}, err
	}
	defer func() { err = errors.Join(err, lab.Close()) }()
	t := &trial{run: r, result: result{figures: map[figure]float64{}}, lab: lab, seed: seed}
	if err := t.prepareHosts(); err != nil {
		return result{}, err
	}
	if r.contender.gateways {
		err = t.measureWithGateways()
	} else {
		err = r.scenario.measure(t)
	}
	t.noteLateness()
	return t.result, err
}

func (t *trial) prepareHosts() error {
	bypass := bypassAddress.String()
	return errors.Join(
		enlargeBuffers(t.lab),
		t.lab.Server.Assign("eth0", bypass+"/32"),
		t.lab.Hub.IP(fmt.Sprintf("route add %s via %s", bypass, gatewaylab.ServerAddress)),
		t.lab.Remote.IP(fmt.Sprintf("route add %s dev sat0", bypass)),
	)
}

func (t *trial) measureWithGateways() error {
	if err := startGateways(t.lab, t.contender.link); err != nil {
		return err
	}
	err := t.scenario.measure(t)
	if err == nil {
		err = checkRelayed(t.lab, t.throughGateways.Load())
	}
	if err != nil {
		return fmt.Errorf("%w\nremote:\n%s\nhub:\n%s", err, t.lab.Remote.Gateway.Log(), t.lab.Hub.Gateway.Log())
	}
	return nil
}

func (t *trial) noteLateness() {
	forward, back := t.lab.Link.Forward.Counts(), t.lab.Link.Return.Counts()
	packets := max(forward.Delivered.Packets+back.Delivered.Packets, 1)
	t.meanLateness = (forward.Lateness + back.Lateness) / time.Duration(packets)
	t.worstLateness = max(forward.WorstLateness, back.WorstLateness)
}

// awaitQuiet waits until the link to the client is all but idle, or for the limit.
func (t *trial) awaitQuiet(limit time.Duration) {
	const (
		// A sender that waits for an ACK behind a full queue is silent for less than this.
		interval = 2 * time.Second
		// Probes of closed windows come to less than this in an interval.
		quietOctets = 20_000
	)
	for start := time.Now(); time.Since(start) < limit; {
		before := t.lab.Link.Forward.Counts().Delivered.Octets
		time.Sleep(interval)
		if t.lab.Link.Forward.Counts().Delivered.Octets-before < quietOctets {
			return
		}
	}
}

func sleepUntil(start time.Time, offset time.Duration) { time.Sleep(offset - time.Since(start)) }
