package datagram

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/model/ltp"
)

const (
	firstEphemeral = 32768 // Linux's; other systems start higher
	maxHints       = 5
)

// LTPPorts are the UDP ports that carry LTP, besides ltp.Port.
type LTPPorts []uint16

// Match reports whether a datagram between two ports is LTP.
func (l LTPPorts) Match(src, dst uint16) bool {
	return src == ltp.Port || dst == ltp.Port || slices.Contains(l, src) || slices.Contains(l, dst)
}

// String lists the ports as --ltp-port takes them.
func (l LTPPorts) String() string {
	words := make([]string, len(l))
	for i, port := range l {
		words[i] = strconv.Itoa(int(port))
	}
	return strings.Join(words, ",")
}

// strays looks for LTP on the ports that were not named. Any protocol's datagram
// may pass for LTP by chance, so a port is suggested only if most of its datagrams do.
type strays struct {
	like, unlike map[uint16]int // datagrams, by port
	segment      ltp.Segment
}

func newStrays() strays {
	return strays{like: map[uint16]int{}, unlike: map[uint16]int{}}
}

func (s *strays) see(d Datagram) {
	src, dst := d.Ports()
	switch {
	case !s.looksLikeLTP(d.Data()):
		s.unlike[dst]++
		if src != dst {
			s.unlike[src]++
		}
	case s.like[src] > 0 && s.like[dst] == 0, src < firstEphemeral && dst >= firstEphemeral: // an answer
		s.like[src]++
	default:
		s.like[dst]++
	}
}

// looksLikeLTP reports whether b is nothing but valid segments. It takes no empty
// data segment, which is what a run of zeros reads as.
func (s *strays) looksLikeLTP(b []byte) bool {
	for more := true; more; more = len(b) > 0 {
		var err error
		b, err = s.segment.Parse(b)
		if err != nil || s.segment.Type.IsData() && len(s.segment.Data) == 0 {
			return false
		}
	}
	return true
}

// hints returns a sentence for each of the busiest ports that seem to carry LTP.
func (s *strays) hints() (hints []string) {
	ports := slices.DeleteFunc(slices.Collect(maps.Keys(s.like)), func(port uint16) bool {
		return port == 0 || s.like[port] <= s.unlike[port]
	})
	slices.SortFunc(ports, func(a, b uint16) int { return cmp.Or(cmp.Compare(s.like[b], s.like[a]), cmp.Compare(a, b)) })
	for _, port := range ports[:min(len(ports), maxHints)] {
		hints = append(hints, fmt.Sprintf("UDP port %d seems to carry LTP; to read it as that, add --ltp-port %[1]d", port))
	}
	return hints
}
