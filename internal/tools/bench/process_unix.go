//go:build linux || darwin

package main

import (
	"time"

	"golang.org/x/sys/unix"
)

// processTime is the CPU time of all threads, in the kernel too.
func processTime() time.Duration {
	var t unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &t); err != nil {
		panic(err)
	}
	return time.Duration(t.Nano())
}
