package serial

import (
	"cmp"
	"errors"
	"net/url"
	"time"

	"github.com/perigee-hdl/perigee/driver/internal/option"
	"github.com/perigee-hdl/perigee/internal/hw/card"
)

const (
	defaultBaud    = 3_000_000
	defaultTimeout = 5 * time.Second
	bitsPerOctet   = 10
)

type options struct {
	path    string
	baud    int
	timeout time.Duration // for no progress
}

func parseOptions(u *url.URL) (options, error) {
	o := options{path: cmp.Or(u.Path, u.Opaque), baud: defaultBaud}
	if o.path == "" || u.Host != "" || u.User != nil || u.Fragment != "" {
		return o, errors.New("a serial device is named like serial:/dev/ttyUSB0?baud=3000000 or serial:COM3")
	}
	known := option.Set{"baud": option.Rate(&o.baud), "timeout": option.Duration(&o.timeout)}
	if err := known.Read(u); err != nil {
		return o, err
	}
	// After a loss, a window of frames may cross the line each way to no effect.
	windows := 2 * card.FrameWindow * maxCoded * bitsPerOctet * time.Second / time.Duration(o.baud)
	o.timeout = cmp.Or(o.timeout, defaultTimeout+windows.Truncate(time.Second))
	return o, nil
}
