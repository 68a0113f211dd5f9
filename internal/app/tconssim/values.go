package tconssim

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/tcons"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

var (
	medium  = text.OneOf(map[string]node.Medium{"spacewire": node.SpaceWire, "can": node.CAN, "mil-std-1553": node.MIL1553})
	service = text.ByName(tcons.BestEffort, tcons.Guaranteed, tcons.Scheduled)
)

func timeFrom(least time.Duration) text.Parser[time.Duration] { return text.DurationIn(least, maxTime) }

func chance(s string) (float64, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(s), "%")
	v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if percent {
		v /= 100
	}
	if err == nil && v >= 0 && v <= 1 {
		return v, nil
	}
	return 0, fmt.Errorf("%s is not a chance from 0 to 1, or from 0%% to 100%%", text.Quote(s))
}

// newName reads what the user calls something. It is printed in a table, so it is one line.
func newName(s string) (string, error) {
	blank := strings.TrimSpace(s) == ""
	if blank || utf8.RuneCountInString(s) > maxName || strings.ContainsFunc(s, unicode.IsControl) {
		return "", fmt.Errorf("a name must have from 1 to %d characters, and no control characters", maxName)
	}
	return s, nil
}

func (n *Network) subnetworkNamed(name string) (int, error) {
	i := slices.IndexFunc(n.subnetworks, func(s subnetwork) bool { return s.name == name })
	if i < 0 {
		return 0, fmt.Errorf("there is no sub-network named %s", text.Quote(name))
	}
	return i, nil
}

func (n *Network) nodeNamed(name string) (int, error) {
	i := slices.IndexFunc(n.nodes, func(h host) bool { return h.name == name })
	if i < 0 {
		return 0, fmt.Errorf("there is no node named %s", text.Quote(name))
	}
	return i, nil
}

func (n *Network) quotedSubnetwork(i int) string { return text.Quote(n.subnetworks[i].name) }

func (n *Network) quotedNode(i int) string { return text.Quote(n.nodes[i].name) }
