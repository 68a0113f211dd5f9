//go:build linux

package main

import (
	"cmp"
	"errors"
	"io"
	"math"
	"net"
	"os"
	"time"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// A download is a file without end, which the client reads and checks until it is stopped.
type download struct {
	connection
	meter   meter // for the reader alone, until the download has stopped
	readErr chan error
}

// startDownload dials now, and counts its seconds from start.
func (t *trial) startDownload(w way, start time.Time) (*download, error) {
	c, err := t.connect(w, net.Dialer{})
	if err != nil {
		return nil, err
	}
	return t.startReading(c, start), nil
}

func (t *trial) startReading(c connection, start time.Time) *download {
	file := t.sendForEver(c)
	d := &download{connection: c, meter: meter{start: start, expected: file.Open()}, readErr: make(chan error, 1)}
	go func() {
		_, err := io.Copy(&d.meter, c.client)
		d.readErr <- cmp.Or(err, io.ErrUnexpectedEOF)
	}()
	return d
}

// sendForEver has the server send until the connection is reset.
func (t *trial) sendForEver(c connection) netlab.File {
	file := netlab.File{Seed: t.seed, Size: math.MaxInt64}
	go func() { _ = file.Send(c.server) }() // an earlier failure is the reader's to report
	return file
}

// stopReading returns what had gone wrong with the reader.
func (d *download) stopReading() error {
	if err := d.client.SetReadDeadline(time.Now()); err != nil {
		return err
	}
	if err := <-d.readErr; !errors.Is(err, os.ErrDeadlineExceeded) {
		return err
	}
	return nil
}

// stop ends a download, and returns what had gone wrong with it.
func (t *trial) stop(d *download) error {
	defer d.reset()
	if err := d.stopReading(); err != nil {
		return err
	}
	state, err := inspect(d.server)
	if err != nil {
		return err
	}
	if d.relayed {
		t.throughGateways.Add(d.meter.total)
	} else {
		t.figures[starvedShare] = state.starvedShare()
	}
	return state.check(d.way)
}
