//go:build !linux

package gateway

import (
	"context"
	"errors"
	"io"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
)

// Run needs Linux.
func Run(context.Context, *config.Config, io.Writer, Controls) error {
	return errors.New("the gateway runs only on Linux; --check works on any system")
}
