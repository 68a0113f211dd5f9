//go:build linux && netlab

package tun_test

import (
	"net"
	"os"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/base/tun"
	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

func TestMain(m *testing.M) {
	netlab.Isolate()
	os.Exit(m.Run())
}

func TestAReadCanBeInterrupted(t *testing.T) {
	device, err := tun.Open("quiet0")
	require.NoError(t, err)
	_, err = tun.Open("quiet0")
	assert.ErrorContains(t, err, "another program has it open")

	require.NoError(t, device.SetReadDeadline(time.Now().Add(20*time.Millisecond)))
	_, err = device.Read(make([]byte, 1500))
	assert.ErrorIs(t, err, os.ErrDeadlineExceeded)

	require.NoError(t, device.SetReadDeadline(time.Now().Add(time.Minute)))
	time.AfterFunc(20*time.Millisecond, func() { device.Close() })
	_, err = device.Read(make([]byte, 1500))
	assert.ErrorIs(t, err, os.ErrClosed)
	assert.Eventually(t, func() bool { _, err := net.InterfaceByName("quiet0"); return err != nil }, time.Minute, time.Millisecond)
}

func TestBadNames(t *testing.T) {
	for name, want := range map[string]string{"": "1 to 15 characters", "sixteen-letters-": "1 to 15 characters", "lo": "another kind of device"} {
		_, err := tun.Open(name)
		assert.ErrorContains(t, err, want)
	}
}

func TestWithoutThePrivilege(t *testing.T) {
	runtime.LockOSThread() // never unlocked, so that the thread ends with the test
	var none [2]unix.CapUserData
	require.NoError(t, unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &none[0]))
	_, err := tun.Open("denied0")
	assert.ErrorIs(t, err, os.ErrPermission)
	assert.ErrorContains(t, err, "CAP_NET_ADMIN")
}
