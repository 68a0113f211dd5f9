//go:build linux

package main

import (
	"errors"
	"io"
	"net"
	"time"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const (
	// bulkTime is that of the download between the two fetches.
	bulkTime = 10 * time.Second
	// drainLimit is for what a download that was reset has left on the link.
	drainLimit = 10 * time.Second
)

func measureFetches(t *trial) error {
	if err := t.timeFetch(firstFetch); err != nil {
		return err
	}
	start := time.Now()
	bulk, err := t.startDownload(t.contender.way(), start)
	if err != nil {
		return err
	}
	sleepUntil(start, bulkTime)
	if err := t.stop(bulk); err != nil {
		return err
	}
	t.awaitQuiet(drainLimit)
	return t.timeFetch(secondFetch)
}

// timeFetch measures from the dial to the last octet.
func (t *trial) timeFetch(as figure) error {
	file := netlab.File{Seed: t.seed, Size: megabyte}
	start := time.Now()
	c, err := t.connect(t.contender.way(), net.Dialer{})
	if err != nil {
		return err
	}
	defer c.reset()
	go func() { _, _ = io.Copy(c.server, file.Open()) }() // a failure is the reader's to report
	_, err = io.CopyN(&meter{start: start, expected: file.Open()}, c.client, file.Size)
	t.figures[as] = time.Since(start).Seconds()
	return errors.Join(err, c.checkWay())
}
