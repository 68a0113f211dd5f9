package fields

import (
	"iter"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/ip"
)

// reader gathers the octets that nodes stand for. It keeps the first mistake, and from
// then on finds every node empty, so that its callers need no checks of their own. A
// nil node is a field that was left out, and is empty too.
type reader struct {
	out []byte
	err error
}

func (r *reader) fail(n Node, format string, args ...any) {
	if r.err == nil {
		r.err = n.Errorf(format, args...)
	}
}

// is reports whether a node is there to be read, and refuses one of another kind.
func (r *reader) is(n Node, kind textfile.Kind, what string) bool {
	if n == nil || r.err != nil {
		return false
	}
	if n.Kind() != kind {
		r.fail(n, "expected %s, found %v", what, n.Kind())
	}
	return r.err == nil
}

func (r *reader) number(n Node, bits int) uint64 {
	if !r.is(n, textfile.Scalar, "a number") {
		return 0
	}
	v, err := text.Uint(n.Text(), bits)
	if err != nil {
		r.fail(n, "%w", err)
	}
	return v
}

func (r *reader) hex(n Node) []byte {
	if !r.is(n, textfile.Scalar, "hex") {
		return nil
	}
	if !n.MayBeHex() {
		r.fail(n, "expected hex in double quotes, found %s", text.Quote(n.Text()))
		return nil
	}
	b, err := text.Hex(n.Text())
	if err != nil {
		r.fail(n, "%w", err)
	}
	return b
}

// items yields a list's items. It stops as soon as they have made too long a packet.
func (r *reader) items(n Node, what string) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		if !r.is(n, textfile.List, what) {
			return
		}
		for item := range n.Items() {
			if !yield(item) {
				return
			}
			if len(r.out) > ip.MaxPacket {
				r.fail(item, "this takes the packet past the limit of %d octets", ip.MaxPacket)
			}
			if r.err != nil {
				return
			}
		}
	}
}

// oneOrMore is items, but one item may stand for a list.
func (r *reader) oneOrMore(n Node) iter.Seq[Node] {
	if n.Kind() == textfile.List {
		return r.items(n, "a list")
	}
	return slices.Values([]Node{n})
}

// put appends a big-endian number.
func (r *reader) put(v uint64, octets int) {
	for left := octets - 1; left >= 0; left-- {
		r.out = append(r.out, byte(v>>(left*octetBits)))
	}
}

// mapping is the values under a node's keys.
type mapping struct {
	node   Node
	names  []string
	values []Node // of each name; nil if it is absent
}

// mapping refuses a key that is not one of the names, and a repeat.
func (r *reader) mapping(n Node, names []string) mapping {
	m := mapping{node: n, names: names, values: make([]Node, len(names))}
	for key, value := range r.entries(n) {
		i := slices.IndexFunc(names, func(name string) bool { return isName(key, name) })
		switch {
		case i < 0:
			r.fail(key, "unknown field %s; %s", text.Quote(key.Text()), m.list())
		case m.values[i] != nil:
			r.fail(key, "the field %q appears twice; %s", names[i], m.list())
		default:
			m.values[i] = value
		}
		if r.err != nil {
			break
		}
	}
	return m
}

func (r *reader) entries(n Node) iter.Seq2[Node, Node] {
	none := func(func(key, value Node) bool) {}
	if !r.is(n, textfile.Map, "named fields") {
		return none
	}
	entries, err := n.Entries()
	if err != nil {
		r.err = err
		return none
	}
	return entries
}

func (m mapping) list() string { return "the fields here are " + strings.Join(m.names, ", ") }

// optional returns nil for a field that is absent or has no value.
func (m mapping) optional(name string) Node {
	value := m.values[slices.Index(m.names, name)]
	if value == nil || value.Kind() == textfile.Null {
		return nil
	}
	return value
}

func (r *reader) required(m mapping, name string) Node {
	value := m.optional(name)
	if value == nil {
		r.fail(m.node, "a value for %s is missing; %s", name, m.list())
	}
	return value
}
