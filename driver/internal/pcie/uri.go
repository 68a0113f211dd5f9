package pcie

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/driver/internal/option"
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
	if err := (option.Set{"mode": s.setMode, "timeout": option.Duration(&s.timeout)}).Read(u); err != nil {
		return settings{}, err
	}
	return s, nil
}

func (s *settings) setMode(value string) error {
	s.mode = mode(value)
	if !slices.Contains([]mode{poll, interrupt, msi, intx}, s.mode) {
		return fmt.Errorf("%q is not poll, interrupt, msi or intx", value)
	}
	return nil
}
