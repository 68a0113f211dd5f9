package tun

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

const clonePath = "/dev/net/tun"

func open(name string) (*os.File, error) {
	request, err := unix.NewIfreq(name)
	if err != nil || name == "" {
		return nil, fmt.Errorf("TUN device %q: the name must have 1 to %d characters", name, unix.IFNAMSIZ-1)
	}
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI)

	// The poller must not see the descriptor until it is attached: before that
	// it reports an error, and never wakes a reader afterwards.
	fd, err := unix.Open(clonePath, unix.O_RDWR|unix.O_CLOEXEC|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, fmt.Errorf("TUN device %s: open %s: %w%s", name, clonePath, err, advice(err))
	}
	if err := unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
		unix.Close(fd)
		return nil, fmt.Errorf("TUN device %s: %w%s", name, err, advice(err))
	}
	return os.NewFile(uintptr(fd), request.Name()), nil
}

func advice(err error) string {
	switch {
	case errors.Is(err, unix.EPERM):
		return " (run as root or with CAP_NET_ADMIN, or make the device first with: ip tuntap add NAME mode tun user USER)"
	case errors.Is(err, unix.EACCES):
		return " (this user needs read and write access to it)"
	case errors.Is(err, unix.ENOENT), errors.Is(err, unix.ENODEV):
		return " (load the driver with: modprobe tun)"
	case errors.Is(err, unix.EBUSY):
		return " (another program has it open)"
	case errors.Is(err, unix.EINVAL):
		return " (the name is not valid, or belongs to another kind of device)"
	}
	return ""
}
