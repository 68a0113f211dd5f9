package driver

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/perigee-hdl/perigee/driver/internal/model"
	"github.com/perigee-hdl/perigee/driver/internal/pcie"
	"github.com/perigee-hdl/perigee/driver/internal/serial"
	"github.com/perigee-hdl/perigee/driver/internal/sim"
	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/base/text"
)

var transports = map[string]func(context.Context, *url.URL) (transport.Transport, error){
	"model":  model.Open,
	"sim":    sim.Open,
	"serial": serial.Open,
	"pci":    pcie.Open,
}

// parseURI returns a URL whose scheme is among the transports. The colon may be
// left out where nothing but options follows it.
func parseURI(uri string) (*url.URL, error) {
	end := strings.IndexAny(uri+":", ":?")
	scheme := strings.ToLower(uri[:end])
	if transports[scheme] == nil {
		return nil, fmt.Errorf("no device is named %s; a device is model, sim, serial:/dev/ttyUSB0?baud=3000000 or pci:0000:03:00.0", text.Quote(uri))
	}
	u, err := url.Parse(scheme + ":" + strings.TrimPrefix(uri[end:], ":"))
	if err != nil {
		return nil, fmt.Errorf("device %s: %w", text.Quote(uri), errors.Unwrap(err))
	}
	if strings.Contains(uri, "#") {
		return nil, fmt.Errorf("device %s: a device's URI has no # part", text.Quote(uri))
	}
	return u, nil
}
