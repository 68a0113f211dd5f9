//go:build !linux && !darwin

package main

import (
	"os"
	"time"
)

var started = time.Now()

// threadTime falls back on the wall clock.
func threadTime() time.Duration { return time.Since(started) }

// residentPeak returns zero, for unknown.
func residentPeak(*os.ProcessState) int64 { return 0 }
