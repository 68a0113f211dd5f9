package sim

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/internal/pciesim"
	"github.com/perigee-hdl/perigee/model/block"
)

func parse(u *url.URL) (pciesim.Config, error) {
	c := pciesim.Config{Blocks: block.All(), Params: block.DefaultParams(), Seed: 1}
	if u.Opaque != "" || u.Host != "" || u.User != nil || u.Fragment != "" || u.Scheme != "" && u.Path != "" {
		return c, errors.New("sim takes only options, as in sim:?blocks=snack,checksum&contexts=4")
	}
	query, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return c, fmt.Errorf("sim's options: %w", err)
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if len(query[name]) > 1 {
			return c, fmt.Errorf("sim's option %q is given more than once", name)
		}
		if err := set(&c, name, query.Get(name)); err != nil {
			return c, fmt.Errorf("sim's option %q: %w", name, err)
		}
	}
	return c, c.Params.Check()
}

func set(c *pciesim.Config, name, value string) error {
	switch name {
	case "blocks":
		c.Blocks = nil
		for name := range strings.SplitSeq(value, ",") {
			b, err := block.Find(name)
			if err != nil {
				return err
			}
			c.Blocks = append(c.Blocks, b)
		}
		return nil
	case "contexts":
		return number(&c.Params.Contexts, value, 31)
	case "ranges":
		return number(&c.Params.Ranges, value, 31)
	case "latency":
		return number(&c.Timing.Latency, value, 16)
	case "jitter":
		return number(&c.Timing.Jitter, value, 16)
	case "stalls":
		return number(&c.Timing.Stalls, value, 8)
	case "seed":
		return number(&c.Seed, value, 64)
	}
	return errors.New("unknown; there are blocks, contexts, ranges, latency, jitter, stalls and seed")
}

func number[T int | uint8 | uint16 | uint64](to *T, text string, bits int) error {
	n, err := strconv.ParseUint(text, 10, bits)
	if err != nil {
		return fmt.Errorf("%q is not a whole number below 2^%d", text, bits)
	}
	*to = T(n)
	return nil
}
