//go:build linux

package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/sys/unix"
)

func TestAConnectionMustGoItsWay(t *testing.T) {
	toGateway := socketState{TCPInfo: &unix.TCPInfo{Min_rtt: 20}, algorithm: "cubic"}
	acrossLink := socketState{TCPInfo: &unix.TCPInfo{Min_rtt: 600_100}, algorithm: "cubic"}
	assert.NoError(t, toGateway.check(untuned.way()))
	assert.NoError(t, acrossLink.check(plainCubic))
	assert.ErrorContains(t, acrossLink.check(untuned.way()), "passed the gateways by")
	assert.ErrorContains(t, toGateway.check(plainCubic), "intercepted")
	assert.ErrorContains(t, acrossLink.check(bbr.way()), "not bbr")
}
