// Package option reads the options of a device's URI.
package option

import (
	"fmt"
	"maps"
	"math"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/block"
)

// Set holds, for each option that a device has, the function that takes its value.
type Set map[string]func(value string) error

// Read applies u's options. It refuses one that is unknown or repeated.
func (s Set) Read(u *url.URL) error {
	query, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return fmt.Errorf("cannot read the options: %w", err)
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		switch take := s[name]; {
		case take == nil:
			return fmt.Errorf("unknown option %s; this device has %s", text.Quote(name), strings.Join(slices.Sorted(maps.Keys(s)), ", "))
		case len(query[name]) > 1:
			return fmt.Errorf("the option %s is given more than once", name)
		default:
			if err := take(query.Get(name)); err != nil {
				return fmt.Errorf("the option %s: %w", name, err)
			}
		}
	}
	return nil
}

// Card returns the options that choose what a software or simulated card is built with.
func Card(blocks *[]*block.Block, p *block.Params) Set {
	return Set{
		"contexts": Number(&p.Contexts, 31),
		"ranges":   Number(&p.Ranges, 31),
		"blocks": func(value string) error {
			*blocks = nil
			for name := range strings.SplitSeq(value, ",") {
				b, err := block.Find(name)
				if err != nil {
					return err
				}
				*blocks = append(*blocks, b)
			}
			return nil
		},
	}
}

// Number takes a whole number of at most that many bits.
func Number[T int | uint8 | uint16 | uint64](to *T, bits int) func(string) error {
	return func(value string) error {
		n, err := text.Uint(value, bits)
		*to = T(n)
		return err
	}
}

// Rate takes a positive rate.
func Rate(to *int) func(string) error {
	return func(value string) error {
		rate, err := text.RateIn(1, math.MaxInt32)(value)
		*to = int(rate)
		return err
	}
}

// Duration takes a positive time.
func Duration(to *time.Duration) func(string) error {
	return func(value string) error {
		d, err := text.Duration(value)
		if err != nil || d <= 0 {
			return fmt.Errorf("%s is not a positive time with a unit, such as 5s or 500ms", text.Quote(value))
		}
		*to = d
		return nil
	}
}
