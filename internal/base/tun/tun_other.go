//go:build !linux

package tun

import (
	"errors"
	"fmt"
	"os"
)

func open(name string) (*os.File, error) {
	return nil, fmt.Errorf("TUN device %s needs Linux: %w", name, errors.ErrUnsupported)
}
