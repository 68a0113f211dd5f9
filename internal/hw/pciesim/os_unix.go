//go:build unix

package pciesim

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// anonymousFile returns a temporary file that goes when it is closed.
func anonymousFile() (*os.File, error) {
	file, err := os.CreateTemp("", "perigee-card-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

func mapShared(file *os.File, size int) ([]byte, error) {
	return unix.Mmap(int(file.Fd()), 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
}

func unmap(b []byte) error { return unix.Munmap(b) }
