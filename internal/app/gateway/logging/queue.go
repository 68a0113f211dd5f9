// Package logging keeps a gateway's log from slowing it down, and from being flooded.
package logging

import (
	"bytes"
	"io"
	"sync/atomic"
	"time"
)

const (
	queuedLines = 1 << 14 // one for each connection, should they all end at once
	flushTime   = 2 * time.Second
)

// Queue is a writer that never blocks. It drops the lines that a stalled reader has no room for.
type Queue struct {
	lines   chan []byte
	flushed chan struct{}
	dropped atomic.Uint64
}

// NewQueue returns a Queue that feeds w until it is closed.
func NewQueue(w io.Writer) *Queue {
	q := &Queue{lines: make(chan []byte, queuedLines), flushed: make(chan struct{})}
	go func() {
		defer close(q.flushed)
		for line := <-q.lines; line != nil; line = <-q.lines {
			if _, err := w.Write(line); err != nil {
				q.dropped.Add(1)
			}
		}
	}()
	return q
}

func (q *Queue) Write(line []byte) (int, error) {
	if len(line) == 0 {
		return 0, nil
	}
	select {
	case q.lines <- bytes.Clone(line):
	default:
		q.dropped.Add(1)
	}
	return len(line), nil
}

// Dropped returns how many lines have been lost.
func (q *Queue) Dropped() uint64 { return q.dropped.Load() }

// Close waits a short while for the queue to be written. Later lines go nowhere.
func (q *Queue) Close() {
	late := time.After(flushTime)
	select {
	case q.lines <- nil:
	case <-late:
		return
	}
	select {
	case <-q.flushed:
	case <-late:
	}
}
