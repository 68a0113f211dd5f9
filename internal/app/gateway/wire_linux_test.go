package gateway

import (
	"os"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// lossPeriod is regular, so that no run is unlucky enough to lose every copy of a reset.
const lossPeriod = 29

// wire is the far end of a gateway's packet file.
type wire struct {
	*os.File
	trap atomic.Pointer[func(packet []byte) bool] // loses the first packet that it matches
}

func newWire(t *testing.T) (w *wire, packets *os.File) {
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	require.NoError(t, err)
	w = &wire{File: os.NewFile(uintptr(fds[0]), "wire")}
	t.Cleanup(func() { w.Close() })
	return w, os.NewFile(uintptr(fds[1]), "packets")
}

// carry passes on most of what the gateway sends, until it stops.
func (w *wire) carry(to *wire) {
	packet := make([]byte, ip.MaxPacket)
	for count := 1; ; count++ {
		n, err := w.Read(packet)
		if err != nil {
			return
		}
		trap := w.trap.Load()
		if trap != nil && (*trap)(packet[:n]) {
			w.trap.Store(nil)
		} else if count%lossPeriod != 0 {
			_, _ = to.Write(packet[:n]) // lost, if the other gateway has stopped
		}
	}
}

func (w *wire) loseNext(match func(packet []byte) bool) { w.trap.Store(&match) }

func (w *wire) hasLost() bool { return w.trap.Load() == nil }

func anyPacket([]byte) bool { return true }

func isReset(packet []byte) bool {
	var h scps.TCP
	p, err := ip.Parse(packet)
	return err == nil && p.Protocol() == ip.TCP && h.Parse(p.Payload()) == nil && h.Flags&scps.RST != 0
}
