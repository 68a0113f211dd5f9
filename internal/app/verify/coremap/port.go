package coremap

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

// A place is where something was written. The zero value is nowhere.
type place struct{ node *textfile.Node }

// Errorf returns an error that starts with the place.
func (p place) Errorf(format string, args ...any) error {
	if p.node == nil {
		return fmt.Errorf(format, args...)
	}
	return p.node.Errorf(format, args...)
}

// Port is a port, a member of an interface or record, or some bits of either. The zero
// value is a key that the map leaves out.
type Port struct {
	Name     string `json:"name"`
	Slice    *Slice `json:"slice,omitempty"`
	Inverted bool   `json:"inverted,omitempty"`

	written string
	place
}

// Slice is a range of bits, as it is written between brackets.
type Slice struct {
	Left  int `json:"left"`
	Right int `json:"right"`
}

// Bits returns the slice's size.
func (s Slice) Bits() int { return max(s.Left-s.Right, s.Right-s.Left) + 1 }

// Given reports whether the map names a port.
func (p Port) Given() bool { return p.Name != "" }

// String returns the port as it was written.
func (p Port) String() string { return p.written }

// A slice is in Verilog's form or in VHDL's. Anything else is all name, since Verilog's
// escaped names may hold any character.
var sliced = regexp.MustCompile(`(?i)^(.+?)\s*(?:\[\s*(\d{1,6})\s*(?::\s*(\d{1,6})\s*)?\]|\(\s*(\d{1,6})\s*(?:\s(?:down)?to\s+(\d{1,6})\s*)?\))$`)

func readPort(n *textfile.Node) (Port, error) {
	written, err := n.Text()
	if err != nil {
		return Port{}, err
	}
	p := Port{written: strings.TrimSpace(written), place: place{n}}
	p.Name, p.Inverted = strings.CutPrefix(p.written, "~")
	p.Name = strings.TrimSpace(p.Name)
	if p.Name == "" {
		return Port{}, n.Errorf(`expected the name of a port; for an inverted reset, write "reset: active-low", and for another port, ~NAME`)
	}
	m := sliced.FindStringSubmatch(p.Name)
	if m == nil {
		return p, nil
	}
	left, right := m[2]+m[4], m[3]+m[5]
	if right == "" {
		right = left
	}
	p.Name, p.Slice = m[1], new(Slice)
	p.Slice.Left, _ = strconv.Atoi(left) // the pattern admits only small numbers
	p.Slice.Right, _ = strconv.Atoi(right)
	return p, nil
}

// portKey is a key whose value is a port.
func portKey(key string, to *Port) textfile.Field {
	return setting(key, func(n *textfile.Node) (err error) {
		*to, err = readPort(n)
		return err
	})
}
