//go:build unix

package serial

import (
	"errors"

	"golang.org/x/sys/unix"
)

// lock claims a port before its settings are touched. The library's own claim,
// TIOCEXCL, does not keep root out.
func lock(path string) (unlock func(), err error) {
	fd, err := unix.Open(path, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if errors.Is(err, unix.EBUSY) {
		return nil, errBusy
	}
	if err != nil {
		return nil, err
	}
	if errors.Is(unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK) {
		_ = unix.Close(fd)
		return nil, errBusy
	}
	return func() {
		_ = unix.Flock(fd, unix.LOCK_UN) // a child between fork and exec shares the lock
		_ = unix.Close(fd)
	}, nil
}
