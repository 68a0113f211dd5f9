package netlab

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/tun"
)

// tunBacklog is the packets that a TUN device holds for a reader that is short of CPU. It is
// large, so that the only losses are those that a Link counts. Linux 7.3 takes this many, and
// refuses 50,000.
const tunBacklog = 30000

// TUN gives the host a TUN device that is up, with addresses such as "192.0.2.1/24". It returns
// the far side of the device, for a Link.
func (h *Host) TUN(name string, addresses ...string) (device *os.File, err error) {
	if err := h.Do(func() (err error) { device, err = tun.Open(name); return err }); err != nil {
		return nil, err
	}
	err = h.IP(fmt.Sprintf("link set %s txqueuelen %d up", name, tunBacklog))
	if err == nil {
		err = h.Assign(name, addresses...)
	}
	if err != nil {
		device.Close()
		return nil, err
	}
	return device, nil
}

// Assign gives addresses to a device that is up, and waits until they can be used: the kernel
// finishes with an IPv6 address in the background.
func (h *Host) Assign(device string, addresses ...string) error {
	for _, a := range addresses {
		if err := h.IP("address add " + a + " dev " + device); err != nil {
			return err
		}
		bare, _, _ := strings.Cut(a, "/")
		for start := time.Now(); strings.Contains(bare, ":"); time.Sleep(10 * time.Millisecond) {
			route, err := h.Run("", "ip", "-6", "route", "show", "table", "local", bare)
			if err != nil {
				return err
			}
			if route != "" {
				break
			}
			if time.Since(start) > time.Minute {
				return fmt.Errorf("%s of %s is still tentative", a, device)
			}
		}
	}
	return nil
}

// Cable joins the host to a peer by Ethernet, with a device of that name in each.
func (h *Host) Cable(name string, peer *Host) error {
	there := fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), peer.namespace.Fd())
	up := "link set " + name + " up"
	if err := h.IP("link add "+name+" type veth peer name "+name+" netns "+there, up); err != nil {
		return err
	}
	return peer.IP(up)
}
