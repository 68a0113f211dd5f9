//go:build !linux && !darwin

package main

import "time"

// processTime returns zero, for unknown.
func processTime() time.Duration { return 0 }
