//go:build linux

package main

import (
	"errors"
	"net"
	"sync"
	"syscall"
	"time"
)

const (
	pausedReaders = 100
	// pausedBuffer is doubled by Linux, to the 128 KiB that a socket has by default until it is read.
	pausedBuffer = 64 << 10
	// fillLimit is the longest that the download waits for the paused readers' buffers to fill.
	fillLimit = 60 * time.Second
)

func measureBesidePaused(t *trial) error {
	readers := make([]connection, pausedReaders)
	faults := make([]error, pausedReaders)
	var dialling sync.WaitGroup
	for i := range readers {
		dialling.Go(func() {
			readers[i], faults[i] = t.connect(t.contender.way(), net.Dialer{Control: setPausedBuffer})
		})
	}
	dialling.Wait()
	for _, c := range readers {
		defer c.reset()
	}
	if err := errors.Join(faults...); err != nil {
		return err
	}

	for _, c := range readers {
		t.sendForEver(c)
	}
	t.awaitQuiet(fillLimit)
	t.figures[pausedIntake] = float64(t.lab.Link.Forward.Counts().Delivered.Octets)
	if err := measureDownload(t); err != nil {
		return err
	}
	for _, c := range readers {
		if err := checkStillPaused(c); err != nil {
			return err
		}
	}
	return nil
}

func setPausedBuffer(_, _ string, socket syscall.RawConn) error {
	var inner error
	err := socket.Control(func(fd uintptr) {
		inner = syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_RCVBUF, pausedBuffer)
	})
	return errors.Join(err, inner)
}

// checkStillPaused makes sure that the download did not gain by a reader's being cut off.
func checkStillPaused(c connection) error {
	const established = 1 // Linux's TCP_ESTABLISHED
	state, err := inspect(c.server)
	if err != nil {
		return err
	}
	if state.State != established {
		return errors.New("a paused reader lost its connection")
	}
	return state.check(c.way)
}
