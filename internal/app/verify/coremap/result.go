package coremap

import (
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

const maxStatusPorts = 64

var (
	checksums = map[string]Which{string(IPHeader): IPHeader, string(Transport): Transport}
	timings   = map[string]Timing{
		string(WithValid): WithValid, string(Alone): Alone, string(BeforeValid): BeforeValid, string(AloneLevel): AloneLevel, string(Either): Either,
	}
)

func (m *Map) readResult(n *textfile.Node) error {
	r := new(Result)
	var timing Timing
	err := textfile.Mapping(
		portKey("valid", &r.Valid),
		portKey("ready", &r.Ready),
		setting("ready-first", textfile.Into(&r.ReadyFirst, text.Bool)),
		setting("latency", pointTo(&r.Latency, text.WholeIn(0, maxClocks))),
		portKey("value", &r.Value),
		portKey("data", &r.Data),
		portKey("keep", &r.Keep),
		portKey("last", &r.Last),
		setting("at", pointTo(&r.At, text.SizeIn(0, maxSkip))),
		setting("prefix", textfile.Into(&r.Prefix, text.SizeIn(0, maxSkip))),
		setting("form", either(&r.Sum, "sum", "checksum")),
		setting("order", either(&r.LittleEndian, "little", "big")),
		setting("is", textfile.Into(&r.Is, text.OneOf(checksums))),
		setting("status", textfile.EachEntry(maxStatusPorts, r.statusOf(m.Block))),
		setting("status-timing", textfile.Into(&timing, text.OneOf(timings))),
	)(n)
	if err != nil {
		return err
	}
	m.Result = r
	if err := r.checkPorts(n); err != nil {
		return err
	}
	if err := r.checkFor(n, m.Block); err != nil {
		return err
	}
	return r.settleTimings(n, timing)
}

// pointTo reads a number whose zero is not the same as its absence.
func pointTo(to **int, parse text.Parser[int]) textfile.ReadFunc {
	return func(n *textfile.Node) error {
		*to = new(int)
		return textfile.Into(*to, parse)(n)
	}
}

func (r *Result) statusOf(b *block.Block) func(textfile.Entry) error {
	byName := map[string]status.Status{}
	var names []string
	for _, s := range b.Statuses() {
		byName[s.String()] = s
		names = append(names, s.String())
	}
	parse := func(name string) (status.Status, error) {
		s, ok := byName[strings.ToLower(strings.TrimSpace(name))]
		if !ok {
			return 0, fmt.Errorf("%s has no status %s; it has %s", b.Name, text.Quote(name), strings.Join(names, ", "))
		}
		return s, nil
	}
	return func(e textfile.Entry) error {
		port, err := readPort(e.Key)
		if err != nil {
			return err
		}
		s, err := textfile.Parse(e.Value, parse)
		r.Statuses = append(r.Statuses, StatusPort{port, s})
		return err
	}
}

// gives reports whether a port stands for one of those statuses.
func (r *Result) gives(wanted ...status.Status) bool {
	return slices.ContainsFunc(r.Statuses, func(p StatusPort) bool { return slices.Contains(wanted, p.Status) })
}

func (r *Result) checkPorts(n *textfile.Node) error {
	timed := r.Latency != nil
	switch {
	case !r.Value.Given() && !r.Data.Given() && len(r.Statuses) == 0:
		return n.Errorf("the core needs value, data or status, to give its answer")
	case r.Value.Given() && r.Data.Given():
		return r.Data.Errorf("the answer is either a value or a stream of data; give one")
	case r.Valid.Given() && timed:
		return n.At("latency").Errorf("this takes the place of valid; give one")
	case !r.Valid.Given() && !timed && !r.gives(status.OK):
		return n.Errorf("the core needs valid or latency, to say when its answer is there")
	case r.Ready.Given() && !r.Valid.Given():
		return r.Ready.Errorf("this needs valid")
	case r.ReadyFirst && !r.Ready.Given():
		return n.At("ready-first").Errorf("this needs ready")
	case r.Last.Given() && !r.Valid.Given():
		return r.Last.Errorf("this needs valid")
	case r.At != nil && r.Prefix != 0:
		return n.At("prefix").Errorf("at counts from the start of the stream; give one")
	}
	for _, key := range []string{"keep", "last", "at", "prefix"} {
		if n.At(key) != n && !r.Data.Given() {
			return n.At(key).Errorf("this needs data")
		}
	}
	if r.LittleEndian && !r.IsOneNumber() {
		return n.At("order").Errorf("this needs value or at; a stream's first octet is always in its lowest lane")
	}
	if r.Sum && !r.IsOneNumber() {
		return n.At("form").Errorf("this needs value or at")
	}
	return nil
}

func (r *Result) checkFor(n *textfile.Node, b *block.Block) error {
	switch {
	case r.Is != "" && b != block.IPChecksum:
		return n.At("is").Errorf("this is for ip-checksum, and the block is %s", b.Name)
	case r.Is == "" && b == block.IPChecksum && r.IsOneNumber():
		return n.Errorf("a packet has two checksums; say which this is, with \"is: ip-header\" or \"is: transport\"")
	case r.Sum && b != block.Checksum && b != block.IPChecksum:
		return n.At("form").Errorf("this is for checksum and ip-checksum, and the block is %s", b.Name)
	case r.At != nil && !GivesChecksum(b):
		return n.At("at").Errorf("%s gives no checksum", b.Name)
	case r.Value.Given() && b.HasContexts:
		return r.Value.Errorf("the responses of %s differ in length, so they need data and keep", b.Name)
	case !r.Value.Given() && !r.Data.Given() && b != block.IPChecksum:
		return n.Errorf("the responses of %s have octets, so the core needs value or data", b.Name)
	}
	return nil
}

// GivesChecksum reports whether all that a block works out is sixteen bits at a time.
func GivesChecksum(b *block.Block) bool {
	return b == block.Checksum || b == block.IPChecksum || b == block.CRC16
}

func (r *Result) settleTimings(n *textfile.Node, stated Timing) error {
	switch {
	case len(r.Statuses) == 0:
	case r.Valid.Given():
		r.Timings = []Timing{WithValid, Alone, BeforeValid, AloneLevel}
	case r.Latency != nil:
		r.Timings = []Timing{WithValid, BeforeValid}
	default:
		r.Timings = []Timing{Alone, AloneLevel}
	}
	switch {
	case stated == "":
	case len(r.Statuses) == 0:
		return n.At("status-timing").Errorf("this needs status")
	case !r.Valid.Given() && !slices.Contains(r.Timings, stated):
		return n.At("status-timing").Errorf("this needs valid")
	default:
		r.Timings = []Timing{stated}
	}
	return nil
}
