//go:build !linux || !(amd64 || arm64)

package pcie

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/perigee-hdl/perigee/driver/internal/ring"
)

func openHardware(settings) (ring.Hardware, error) {
	return nil, fmt.Errorf("%w: a PCIe card needs Linux on amd64 or arm64, and this is %s on %s", errors.ErrUnsupported, runtime.GOOS, runtime.GOARCH)
}
