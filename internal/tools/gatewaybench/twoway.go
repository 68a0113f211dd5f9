//go:build linux

package main

import (
	"errors"
	"net"
	"time"
)

// thinRate is that of the return link, beside an upload.
const thinRate = 2 * megabit

func measureBesideUpload(t *trial) error {
	thin := t.scenario.shape
	thin.Rate = thinRate
	thin.Queue = deepQueue / (linkRate / thinRate)
	t.lab.Link.Return.SetShape(thin)

	start := time.Now()
	downloaded := make(chan error, 1)
	go func() { downloaded <- measureDownload(t) }()
	upload, err := t.startUpload(start)
	if err := errors.Join(err, <-downloaded); err != nil {
		return err
	}
	defer upload.reset()
	if err := upload.stopReading(); err != nil {
		return err
	}
	t.figures[uploadGoodput] = upload.meter.goodput(wholeRun)
	return upload.checkWay()
}

// startUpload is a download in which the two hosts have changed places.
func (t *trial) startUpload(start time.Time) (*download, error) {
	c, err := t.connect(t.contender.way(), net.Dialer{})
	if err != nil {
		return nil, err
	}
	if err := setAlgorithm(c.client, c.algorithm); err != nil {
		c.reset()
		return nil, err
	}
	c.client, c.server = c.server, c.client
	return t.startReading(c, start), nil
}
