//go:build linux || darwin

package main

import (
	"time"

	"golang.org/x/sys/unix"
)

// threadTime leaves out the time that other programs had the core.
func threadTime() time.Duration {
	var t unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t); err != nil {
		panic(err)
	}
	return time.Duration(t.Nano())
}
