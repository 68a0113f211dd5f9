package adapter

import (
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// A wiring joins the core's signals to expressions of the adapter's. It gathers every way in
// which they do not fit, so that one error can list them all.
type wiring struct {
	top         *elaborate.Top
	nets        []*net // in order of first use
	assignments []string
	problems    []string
}

// A net is the adapter's wire for one of the core's signals. Its bits count from 0 on the right.
type net struct {
	signal  elaborate.Signal
	name    string
	drivers []string // of each bit; nil if the core drives the net
}

// A span is some bits of a net. The zero value stands for a port that was refused.
type span struct {
	*net
	low, bits int
}

func (s span) String() string {
	switch {
	case s.bits == s.signal.Bits():
		return s.name
	case s.bits == 1:
		return fmt.Sprintf("%s[%d]", s.name, s.low)
	}
	return fmt.Sprintf("%s[%d:%d]", s.name, s.low+s.bits-1, s.low)
}

// A size is the widths that a port may have.
type size struct {
	least, most int
	octets      bool // only whole octets
}

func exactly(bits int) size { return size{least: bits, most: bits} }
func atLeast(bits int) size { return size{least: bits, most: coremap.MaxPortBits} }

var (
	oneBit    = exactly(1)
	anyOctets = size{least: 8, most: coremap.MaxPortBits, octets: true}
	anySize   = size{least: 1, most: 1 << 30} // for a port whose size depends on one that was refused
)

func (s size) allows(bits int) bool {
	return s.least <= bits && bits <= s.most && (!s.octets || bits%8 == 0)
}

func (s size) String() string {
	switch {
	case s.least == s.most:
		return fmt.Sprint(s.least)
	case s.octets:
		return fmt.Sprintf("whole octets, up to %d bits", s.most)
	}
	return fmt.Sprintf("%d to %d", s.least, s.most)
}

func (w *wiring) problem(at coremap.Port, format string, args ...any) {
	w.problems = append(w.problems, at.Errorf(format, args...).Error())
}

// signal finds the signal with a name. The contract's s_axis_tdata may also be the member
// tdata of an interface or record named s_axis.
func (w *wiring) signal(name string) (elaborate.Signal, bool) {
	exact := func(s elaborate.Signal) bool { return s.Name == name }
	loose := func(s elaborate.Signal) bool {
		flat := strings.ReplaceAll(s.Name, ".", "_")
		return flat == name || w.top.VHDL && (strings.EqualFold(s.Name, name) || strings.EqualFold(flat, name))
	}
	for _, matches := range []func(elaborate.Signal) bool{exact, loose} {
		i := slices.IndexFunc(w.top.Signals, matches)
		if i >= 0 {
			return w.top.Signals[i], true
		}
	}
	return elaborate.Signal{}, false
}

// widthOf returns the bits in a port, or zero if the core lacks it.
func (w *wiring) widthOf(p coremap.Port) int {
	s, found := w.signal(p.Name)
	switch {
	case !found:
		return 0
	case p.Slice != nil:
		return p.Slice.Bits()
	}
	return s.Bits()
}

// find returns the bits that a port names, if they have that direction and size.
func (w *wiring) find(p coremap.Port, direction verilate.Direction, want size) span {
	s, found := w.signal(p.String()) // an escaped name may look like a slice
	if found {
		p.Slice = nil
	} else {
		s, found = w.signal(p.Name)
	}
	if !found {
		w.problem(p, "the %s %s is missing%s", direction, text.Quote(p.Name), w.partOf(p.Name))
		return span{}
	}
	n := w.net(s)
	low, count, inRange := locate(s, p.Slice)
	switch {
	case s.Array:
		w.problem(p, "%s is an unpacked array", s.Name)
	case s.Direction != direction && s.Direction != "":
		w.problem(p, "%s is an %s, expected an %s", s.Name, s.Direction, direction)
	case !inRange:
		w.problem(p, "%s is no part of %s[%d:%d]", p, s.Name, s.Left, s.Right)
	case !want.allows(count):
		w.problem(p, "%s has a width of %d, expected %s", p, count, want)
	default:
		return span{n, low, count}
	}
	n.drivers = slices.Repeat([]string{"a port that was refused"}, s.Bits()) // so that it is named once
	return span{}
}

// partOf explains a name that goes inside a signal, such as the field of a struct.
func (w *wiring) partOf(name string) string {
	dot := strings.LastIndex(name, ".")
	whole, found := w.signal(name[:max(dot, 0)])
	if !found {
		return ""
	}
	return fmt.Sprintf("; %s is one vector, [%d:%d], so name a slice of it", whole.Name, whole.Left, whole.Right)
}

// locate returns the lowest bit of a slice, counted from the signal's right, and its size.
func locate(s elaborate.Signal, slice *coremap.Slice) (low, count int, ok bool) {
	if slice == nil {
		return 0, s.Bits(), true
	}
	fromRight := func(index int) int {
		if s.Left >= s.Right {
			return index - s.Right
		}
		return s.Right - index
	}
	high, low := fromRight(slice.Left), fromRight(slice.Right)
	return low, slice.Bits(), 0 <= low && low <= high && high < s.Bits()
}

var notInName = regexp.MustCompile(`\W`)

func (w *wiring) net(s elaborate.Signal) *net {
	n := w.netOf(s)
	if n != nil {
		return n
	}
	n = &net{signal: s, name: "core_" + notInName.ReplaceAllString(s.Name, "_")}
	for slices.ContainsFunc(w.nets, func(other *net) bool { return other.name == n.name }) {
		n.name += "_"
	}
	w.nets = append(w.nets, n)
	return n
}

func (w *wiring) netOf(s elaborate.Signal) *net {
	i := slices.IndexFunc(w.nets, func(n *net) bool { return n.signal.Name == s.Name })
	if i < 0 {
		return nil
	}
	return w.nets[i]
}

// read returns the expression for an output, or the one given if the map names none.
func (w *wiring) read(p coremap.Port, want size, otherwise string) string {
	if !p.Given() {
		return otherwise
	}
	s := w.find(p, verilate.Output, want)
	switch {
	case s.net == nil:
		return otherwise
	case p.Inverted:
		return "~" + s.String()
	}
	return s.String()
}

// drive joins an input, if the map names one, to an expression of that many bits.
func (w *wiring) drive(p coremap.Port, want size, expression string, bits int) {
	if !p.Given() {
		return
	}
	s := w.find(p, verilate.Input, want)
	if s.net == nil {
		return
	}
	if s.bits != bits {
		expression = fmt.Sprintf("%d'(%s)", s.bits, expression)
	}
	w.assign(p, s, expression)
}

func (w *wiring) tie(t coremap.Tie) {
	s := w.find(t.Port, verilate.Input, anySize)
	if s.net == nil {
		return
	}
	w.assign(t.Port, s, fmt.Sprintf("%d'h%x", s.bits, t.Value))
	if bits.Len64(t.Value) > s.bits {
		w.problem(t.Port, "%d does not fit %s, which has a width of %d", t.Value, t.Port, s.bits)
	}
}

func (w *wiring) assign(p coremap.Port, s span, expression string) {
	if p.Inverted {
		expression = "~(" + expression + ")"
	}
	if s.drivers == nil {
		s.drivers = make([]string, s.signal.Bits())
	}
	own := s.drivers[s.low : s.low+s.bits]
	taken := slices.IndexFunc(own, func(driver string) bool { return driver != "" })
	if taken >= 0 {
		w.problem(p, "%s is connected twice: to %s and to %s", p, own[taken], expression)
	}
	for i := range own {
		own[i] = expression
	}
	w.assignments = append(w.assignments, fmt.Sprintf("assign %s = %s;", s, expression))
}

var (
	clockName = regexp.MustCompile(`(?i)\.a?cl(oc)?k$`)
	resetName = regexp.MustCompile(`(?i)\.a?(rst|reset)_?n?$`)
	readyName = regexp.MustCompile(`(?i)ready$`)
)

// driveTheRest refuses an input that nothing drives. An interface holds whatever any of its
// users might need, so its spare members are zero, but for its clock and reset. A ready of
// zero would only hang the core.
func (w *wiring) driveTheRest(reset string) {
	for _, s := range w.top.Signals {
		n := w.netOf(s)
		partly := n != nil && n.drivers != nil
		if !partly && s.Direction != verilate.Input {
			continue
		}
		n = w.net(s)
		for _, open := range n.undriven() {
			switch {
			case !s.Member || readyName.MatchString(s.Name):
				w.problem(coremap.Port{}, "nothing drives the input %s; name it under ports, request or tie in a --map file", open.asDeclared())
			case clockName.MatchString(s.Name):
				w.assign(coremap.Port{}, open, coremap.Clock)
			case resetName.MatchString(s.Name):
				w.assign(coremap.Port{}, open, reset)
			default:
				w.assign(coremap.Port{}, open, "'0")
			}
		}
	}
}

func (n *net) undriven() (open []span) {
	for bit := range n.signal.Bits() {
		last := len(open) - 1
		switch {
		case n.drivers != nil && n.drivers[bit] != "":
		case last >= 0 && open[last].low+open[last].bits == bit:
			open[last].bits++
		default:
			open = append(open, span{n, bit, 1})
		}
	}
	return open
}

// asDeclared returns the span as a map would write it.
func (s span) asDeclared() string {
	signal := s.signal
	if s.bits == signal.Bits() {
		return signal.Name
	}
	step := 1
	if signal.Left < signal.Right {
		step = -1
	}
	return fmt.Sprintf("%s[%d:%d]", signal.Name, signal.Right+step*(s.low+s.bits-1), signal.Right+step*s.low)
}

// declarations returns the statements that declare the nets.
func (w *wiring) declarations() (lines []string) {
	for _, n := range w.nets {
		lines = append(lines, declare(n.name, n.signal.Bits()))
	}
	return lines
}

func declare(name string, bits int) string {
	if bits == 1 {
		return fmt.Sprintf("wire %s;", name)
	}
	return fmt.Sprintf("wire [%d:0] %s;", bits-1, name)
}

// instance returns the statements that instantiate the core.
func (w *wiring) instance() string {
	return w.top.Instance(func(s elaborate.Signal) (string, bool) {
		n := w.netOf(s)
		if n == nil {
			return "", false
		}
		return n.name, n.drivers != nil
	})
}
