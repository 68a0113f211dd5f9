package usercore

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

const (
	mapFormat  = "perigee-core"
	mapVersion = 1

	anyNumber = math.MaxInt // of ties and operations, which only the limits of YAML bound
)

// coreMap is how a core differs from the block contract. The zero value is not at all.
type coreMap struct {
	ports     map[string]setting // by the contract's name
	ties      []tie
	activeLow bool
	claims    Claims
	contexts  int
	ranges    int
}

// Claims is the part of a block that a core says it has. The zero value is all of it.
type Claims struct {
	Ops       []block.Op
	MaxPacket int // octets in a request
}

// Limited reports whether the claims leave anything out.
func (c Claims) Limited() bool { return len(c.Ops) > 0 || c.MaxPacket > 0 }

// A setting is a port's name, and where it was written.
type setting struct {
	name string
	at   *textfile.Node
}

type tie struct {
	setting
	value uint64
}

// parseMap refuses a setting with no value. If it counted as absent, a line that was left
// unfinished would test the core in a way that its author did not mean.
func parseMap(root *textfile.Node, b *block.Block) (coreMap, error) {
	var m coreMap
	err := textfile.Format(mapFormat, mapVersion,
		textfile.Optional("ports", m.readPorts),
		textfile.Optional("reset", textfile.Into(&m.activeLow, isActiveLow)).EvenIfEmpty(),
		textfile.Optional("tie", textfile.EachEntry(anyNumber, m.readTie)),
		textfile.Optional("limits", textfile.Mapping(
			textfile.Optional("operations", m.claims.operationsOf(b)).EvenIfEmpty(),
			textfile.Optional("max-packet", textfile.Into(&m.claims.MaxPacket, text.SizeIn(1, ip.MaxPacket))).EvenIfEmpty(),
			textfile.Optional("contexts", textfile.Into(&m.contexts, contextsOf(b))).EvenIfEmpty(),
			textfile.Optional("ranges", textfile.Into(&m.ranges, rangesOf(b))).EvenIfEmpty(),
		)),
	)(root)
	return m, err
}

func portName(n *textfile.Node) (setting, error) {
	name, err := n.Text()
	name = strings.TrimSpace(name)
	if err == nil && name == "" {
		err = n.Errorf("expected the name of a port; for an inverted reset, write \"reset: active-low\"")
	}
	return setting{name, n}, err
}

func (m *coreMap) readPorts(n *textfile.Node) error {
	m.ports = map[string]setting{}
	var fields []textfile.Field
	for _, p := range contract {
		rename := func(value *textfile.Node) (err error) {
			m.ports[p.name], err = portName(value)
			return err
		}
		fields = append(fields, textfile.Optional(p.name, rename).EvenIfEmpty())
	}
	return textfile.Mapping(fields...)(n)
}

func isActiveLow(s string) (bool, error) {
	level := strings.ToLower(strings.TrimSpace(s))
	if level != "active-low" && level != "active-high" {
		return false, fmt.Errorf("expected active-low or active-high, found %s", text.Quote(s))
	}
	return level == "active-low", nil
}

func (m *coreMap) readTie(e textfile.Entry) error {
	port, err := portName(e.Key)
	if err != nil {
		return err
	}
	value, err := textfile.Parse(e.Value, text.Unsigned[uint64])
	if err != nil {
		return err
	}
	m.ties = append(m.ties, tie{port, value})
	return nil
}

func contextsOf(b *block.Block) text.Parser[int] {
	return text.Parser[int](text.Count).Where(func(n int) error {
		if !b.HasContexts {
			return fmt.Errorf("%s has no contexts", b.Name)
		}
		return block.Params{Contexts: n, Ranges: 1}.Check()
	})
}

func rangesOf(b *block.Block) text.Parser[int] {
	return text.Parser[int](text.Count).Where(func(n int) error {
		if !b.HasRanges {
			return fmt.Errorf("%s has no ranges", b.Name)
		}
		return block.Params{Contexts: 1, Ranges: n}.Check()
	})
}

// operationsOf reads those of a block's operations that the core has. A repeat counts once.
func (c *Claims) operationsOf(b *block.Block) textfile.ReadFunc {
	return func(n *textfile.Node) error {
		var listed []block.Op
		if err := textfile.AppendTo(&listed, anyNumber, operationOf(b))(n); err != nil {
			return err
		}
		if len(listed) == 0 {
			return n.Errorf("a core must have at least one")
		}
		for _, op := range listed {
			if !slices.ContainsFunc(c.Ops, func(o block.Op) bool { return o.Code == op.Code }) {
				c.Ops = append(c.Ops, op)
			}
		}
		return nil
	}
}

func operationOf(b *block.Block) text.Parser[block.Op] {
	var names []string
	for _, op := range b.Ops {
		names = append(names, op.Name)
	}
	return func(s string) (block.Op, error) {
		i := slices.Index(names, strings.ToLower(strings.TrimSpace(s)))
		if i < 0 {
			return block.Op{}, fmt.Errorf("%s has no operation %s; it has %s", b.Name, text.Quote(s), strings.Join(names, ", "))
		}
		return b.Ops[i], nil
	}
}
