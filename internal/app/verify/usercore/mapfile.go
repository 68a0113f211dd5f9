package usercore

import (
	"cmp"
	"errors"
	"fmt"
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

func parseMap(root *textfile.Node, b *block.Block) (m coreMap, _ error) {
	if err := checkVersion(root); err != nil {
		return m, err
	}
	f, err := root.Fields("format", "version", "ports", "reset", "tie", "limits")
	if err != nil {
		return m, err
	}
	for _, part := range []struct {
		key  string
		read func(*textfile.Node) error
	}{
		{"ports", m.readPorts}, {"reset", m.readReset}, {"tie", m.readTies},
		{"limits", func(n *textfile.Node) error { return m.readLimits(n, b) }},
	} {
		if n := f[part.key]; n != nil {
			err = cmp.Or(err, part.read(n))
		}
	}
	return m, err
}

// checkVersion comes first, so that a later version's keys are not taken for mistakes.
func checkVersion(root *textfile.Node) error {
	entries, err := root.Entries()
	if err != nil {
		return err
	}
	var format, version *textfile.Node
	for _, e := range entries {
		key, _ := e.Key.Text() // a key is a scalar
		switch strings.ToLower(strings.TrimSpace(key)) {
		case "format":
			format = e.Value
		case "version":
			version = e.Value
		}
	}
	if format == nil || version == nil {
		return root.Errorf("a core's map needs \"format: %s\" and \"version: %d\"", mapFormat, mapVersion)
	}
	name, err := format.Text()
	if err != nil {
		return err
	}
	if !strings.EqualFold(strings.TrimSpace(name), mapFormat) {
		return format.Errorf("expected %s, found %s", mapFormat, text.Quote(name))
	}
	n, err := version.Uint(32)
	if err != nil {
		return err
	}
	if n != mapVersion {
		return version.Errorf("this program reads version %d, not %d", mapVersion, n)
	}
	return nil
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
	var names []string
	for _, p := range contract {
		names = append(names, p.name)
	}
	f, err := n.Fields(names...)
	m.ports = map[string]setting{}
	for _, name := range names {
		if f[name] != nil && err == nil {
			m.ports[name], err = portName(f[name])
		}
	}
	return err
}

func (m *coreMap) readReset(n *textfile.Node) (err error) {
	m.activeLow, err = textfile.Parse(n, func(s string) (bool, error) {
		level := strings.ToLower(strings.TrimSpace(s))
		if level != "active-low" && level != "active-high" {
			return false, fmt.Errorf("expected active-low or active-high, found %s", text.Quote(s))
		}
		return level == "active-low", nil
	})
	return err
}

func (m *coreMap) readTies(n *textfile.Node) error {
	entries, err := n.Entries()
	for _, e := range entries {
		port, nameErr := portName(e.Key)
		value, valueErr := e.Value.Uint(64)
		m.ties, err = append(m.ties, tie{port, value}), cmp.Or(err, nameErr, valueErr)
	}
	return err
}

func (m *coreMap) readLimits(n *textfile.Node, b *block.Block) error {
	f, err := n.Fields("operations", "max-packet", "contexts", "ranges")
	if err != nil {
		return err
	}
	number := func(key string, to *int, applies bool, check func(int) error) error {
		if f[key] == nil {
			return nil
		}
		if !applies {
			return f[key].Errorf("%s has no %s", b.Name, key)
		}
		v, err := f[key].Uint(31)
		*to = int(v)
		if err != nil {
			return err
		}
		if err := check(*to); err != nil {
			return f[key].Errorf("%w", err)
		}
		return nil
	}
	return cmp.Or(
		number("max-packet", &m.claims.MaxPacket, true, func(n int) error {
			if n < 1 || n > ip.MaxPacket {
				return fmt.Errorf("%d is not from 1 to %d octets", n, ip.MaxPacket)
			}
			return nil
		}),
		number("contexts", &m.contexts, b.HasContexts, func(n int) error { return block.Params{Contexts: n, Ranges: 1}.Check() }),
		number("ranges", &m.ranges, b.HasRanges, func(n int) error { return block.Params{Contexts: 1, Ranges: n}.Check() }),
		m.readOperations(f["operations"], b),
	)
}

func (m *coreMap) readOperations(n *textfile.Node, b *block.Block) error {
	if n == nil {
		return nil
	}
	items := slices.Values([]*textfile.Node{n})
	if n.Kind() != textfile.Scalar {
		var err error
		if items, err = n.Items(); err != nil {
			return err
		}
	}
	var names []string
	for _, op := range b.Ops {
		names = append(names, op.Name)
	}
	for item := range items {
		op, err := textfile.Parse(item, func(s string) (block.Op, error) {
			i := slices.Index(names, strings.ToLower(strings.TrimSpace(s)))
			if i < 0 {
				return block.Op{}, errors.New(b.Name + " has no operation " + text.Quote(s) + "; it has " + strings.Join(names, ", "))
			}
			return b.Ops[i], nil
		})
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(m.claims.Ops, func(o block.Op) bool { return o.Code == op.Code }) {
			m.claims.Ops = append(m.claims.Ops, op)
		}
	}
	if len(m.claims.Ops) == 0 {
		return n.Errorf("a core must have at least one")
	}
	return nil
}
