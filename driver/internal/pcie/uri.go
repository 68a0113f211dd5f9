package pcie

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
)

// mode is how the host learns of the card's progress.
type mode string

const (
	poll      mode = "poll"
	interrupt mode = "interrupt" // MSI if that works, or else INTx
	msi       mode = "msi"
	intx      mode = "intx"
)

type settings struct {
	address string // as sysfs has it
	mode    mode
	timeout time.Duration // zero for the default
}

// A domain has five digits behind Intel's VMD.
var addressForm = regexp.MustCompile(`^([0-9a-f]{4,5}:)?[0-9a-f]{2}:[01][0-9a-f]\.[0-7]$`)

func parse(u *url.URL) (settings, error) {
	s := settings{address: strings.ToLower(u.Opaque), mode: poll}
	parts := addressForm.FindStringSubmatch(s.address)
	if parts == nil || u.Fragment != "" {
		return settings{}, errors.New("give the card's address as lspci -D shows it, as in pci:0000:03:00.0")
	}
	if parts[1] == "" {
		s.address = "0000:" + s.address
	}
	options, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return settings{}, fmt.Errorf("reading the options: %w", err)
	}
	for _, name := range slices.Sorted(maps.Keys(options)) {
		if len(options[name]) > 1 {
			return settings{}, fmt.Errorf("the option %q is given more than once", name)
		}
		if err := s.set(name, options.Get(name)); err != nil {
			return settings{}, err
		}
	}
	return s, nil
}

func (s *settings) set(name, value string) (err error) {
	switch name {
	case "mode":
		if s.mode = mode(value); !slices.Contains([]mode{poll, interrupt, msi, intx}, s.mode) {
			return fmt.Errorf("mode is poll, interrupt, msi or intx, not %q", value)
		}
	case "timeout":
		if s.timeout, err = time.ParseDuration(value); err != nil || s.timeout <= 0 {
			return fmt.Errorf("timeout is a positive time such as 500ms, not %q", value)
		}
	default:
		return fmt.Errorf("unknown option %q: a pci device has mode and timeout", name)
	}
	return nil
}
