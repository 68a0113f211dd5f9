package serial

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/perigee-hdl/perigee/internal/card"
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
	query, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return o, fmt.Errorf("bad serial options: %w", err)
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if len(query[name]) > 1 {
			return o, fmt.Errorf("the option %q is given twice", name)
		}
		switch value := query.Get(name); name {
		case "baud":
			baud, err := strconv.ParseInt(value, 10, 32)
			if o.baud = int(baud); err != nil || baud < 1 {
				return o, fmt.Errorf("baud must be a positive number such as 3000000, not %q", value)
			}
		case "timeout":
			if o.timeout, err = time.ParseDuration(value); err != nil || o.timeout <= 0 {
				return o, fmt.Errorf("timeout must be a positive duration such as 5s, not %q", value)
			}
		default:
			return o, fmt.Errorf("unknown option %q; a serial device has baud and timeout", name)
		}
	}
	// After a loss, a window of frames may cross the line each way to no effect.
	windows := 2 * card.FrameWindow * maxCoded * bitsPerOctet * time.Second / time.Duration(o.baud)
	o.timeout = cmp.Or(o.timeout, defaultTimeout+windows.Truncate(time.Second))
	return o, nil
}
