//go:build linux

package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestPercentile(t *testing.T) {
	times := []time.Duration{50, 10, 40, 20, 30}
	assert.EqualValues(t, 30, percentile(times, 50))
	assert.EqualValues(t, 50, percentile(times, 95))
	assert.EqualValues(t, 50, percentile(times[:1], 50))
}
