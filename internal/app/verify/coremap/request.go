package coremap

import (
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
)

const (
	// MaxPortBits is the size of the widest port that can carry octets.
	MaxPortBits = 4096

	maxOffset = MaxPortBits/8 - 1 // of a field's octets
	maxSkip   = 4096              // octets of a prefix, or before `from` or `at`
	maxClocks = 1024              // of a gap or a latency
	maxFields = 256
)

func (m *Map) readRequest(n *textfile.Node) error {
	r := new(Request)
	err := textfile.Mapping(
		portKey("valid", &r.Valid),
		portKey("ready", &r.Ready),
		portKey("first", &r.First),
		portKey("last", &r.Last),
		portKey("data", &r.Data),
		portKey("keep", &r.Keep),
		portKey("empty", &r.Empty),
		portKey("argument", &r.Argument),
		portKey("operation", &r.Operation),
		portKey("flags", &r.Flags),
		portKey("length", &r.Length),
		setting("order", either(&r.BigEndian, "big", "little")),
		setting("prefix", textfile.Into(&r.Prefix, text.SizeIn(0, maxSkip))),
		setting("from", textfile.Into(&r.From, text.SizeIn(0, maxSkip))),
		setting("width", textfile.Into(&r.Width, text.WholeIn(8, MaxPortBits).Where(wholeOctets))),
		setting("gap", textfile.Into(&r.Gap, text.WholeIn(0, maxClocks))),
		setting("idle", unless(&r.Unbroken)),
		setting("fields", textfile.EachEntry(maxFields, r.readField)),
		setting("header", textfile.Mapping(
			textfile.Required("valid", func(n *textfile.Node) (err error) {
				r.HeaderValid, err = readPort(n)
				return err
			}),
			portKey("ready", &r.HeaderReady),
		)),
	)(n)
	if err != nil {
		return err
	}
	r.settleHandshake()
	m.Request = r
	return r.check(n, m.Block)
}

func wholeOctets(bits int) error {
	if bits%8 != 0 {
		return fmt.Errorf("%d bits are not whole octets", bits)
	}
	return nil
}

func (r *Request) readField(e textfile.Entry) error {
	port, err := readPort(e.Key)
	if err != nil {
		return err
	}
	field, err := textfile.Parse(e.Value, parseOctets)
	field.Port = port
	r.Fields = append(r.Fields, field)
	return err
}

// parseOctets reads 12-15, or 9 for one octet.
func parseOctets(s string) (Field, error) {
	first, last, isRange := strings.Cut(s, "-")
	if !isRange {
		last = first
	}
	offset := text.WholeIn(0, maxOffset)
	from, fromErr := offset(strings.TrimSpace(first))
	to, toErr := offset(strings.TrimSpace(last))
	if fromErr != nil || toErr != nil || to < from {
		return Field{}, fmt.Errorf("%s is not a range of octets such as 12-15, counted from 0 up to %d", text.Quote(s), maxOffset)
	}
	return Field{First: from, Last: to}, nil
}

// settleHandshake fills in what follows from the ports that the core lacks.
func (r *Request) settleHandshake() {
	onlyHeader := !r.Data.Given() && !r.Valid.Given() && !r.Ready.Given()
	if onlyHeader {
		r.Valid, r.HeaderValid = r.HeaderValid, Port{}
		r.Ready, r.HeaderReady = r.HeaderReady, Port{}
	}
	if r.IsRun() {
		r.Gap = max(r.Gap, 1)
	}
	r.Unbroken = r.Unbroken || r.IsRun() || !r.Valid.Given()
}

// endOnIdle is for a core that says when it has its result. If only a packet's start is marked,
// the core most likely knows its end by a gap in valid.
func (r *Request) endOnIdle(idleIsStated bool) {
	if r.First.Given() && !r.Last.Given() && !r.Length.Given() && !idleIsStated {
		r.Unbroken, r.Gap = true, max(r.Gap, 1)
	}
}

func (r *Request) check(n *textfile.Node, b *block.Block) error {
	if !r.Data.Given() && len(r.Fields) == 0 {
		return n.Errorf("the core needs data or fields, to take the request's octets")
	}
	if r.Keep.Given() && r.Empty.Given() {
		return r.Empty.Errorf("keep and empty say the same thing; give one")
	}
	if r.Ready.Given() && !r.Valid.Given() {
		return r.Ready.Errorf("this needs valid")
	}
	if !r.Data.Given() {
		for _, key := range []string{"keep", "empty", "order", "prefix", "from", "width", "length"} {
			if n.At(key) != n {
				return n.At(key).Errorf("this needs data")
			}
		}
	}
	if b == block.IPChecksum {
		return nil // its cores leave out what their checksum does not cover
	}
	for at := range r.octetsInFields() {
		covers := func(f Field) bool { return f.First <= at && at <= f.Last }
		if !slices.ContainsFunc(r.Fields, covers) {
			return n.Errorf("octet %d of a request reaches no port, and the answer of %s depends on it", at, b.Name)
		}
	}
	return nil
}

// octetsInFields returns how many of a request's first octets do not go to Data.
func (r *Request) octetsInFields() int {
	if r.Data.Given() {
		return r.From
	}
	return r.FieldOctets()
}
