package textfile

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// Kind is the shape of a Node.
type Kind uint8

// The kinds. An empty value, null and ~ are Null.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

func (k Kind) String() string {
	return [...]string{"nothing", "a single value", "a list", "keys with values"}[k]
}

// Node is a value in a YAML file. A scalar keeps the text that was written, so
// 0001 and 1e10 mean what the reader of that key takes them to mean. Errors
// start with file:line:column and the key that the value is under.
type Node struct {
	tree  *tree
	index index
	key   index // the nearest key above, for messages
}

// Entry is a key of a mapping, which is a scalar, and its value.
type Entry struct{ Key, Value *Node }

// Kind returns the node's shape. A nil node, which is what Fields gives for a
// key that is absent, is Null.
func (n *Node) Kind() Kind {
	if n == nil {
		return Null
	}
	return n.tree.record(n.index).kind
}

// Errorf returns an error placed at the node.
func (n *Node) Errorf(format string, args ...any) error {
	at := int(n.tree.record(n.index).at)
	return &mistake{tree: n.tree, at: at, key: n.key, err: fmt.Errorf(format, args...)}
}

func (n *Node) expect(want Kind) error {
	if kind := n.Kind(); kind != want && kind != Null {
		return n.Errorf("expected %v, found %v", want, kind)
	}
	return nil
}

func (n *Node) text() string { return n.tree.text(n.index) }

// Text returns a scalar as it was written, less its quotes. Null is empty.
func (n *Node) Text() (string, error) { return n.text(), n.expect(Scalar) }

// Bool reads a scalar as the function Bool does.
func (n *Node) Bool() (bool, error) { return Parse(n, text.Bool) }

// Parse reads a scalar with any function, and places its error at the node.
func Parse[T any](n *Node, parse func(string) (T, error)) (v T, err error) {
	if err := n.expect(Scalar); err != nil {
		return v, err
	}
	if v, err = parse(n.text()); err != nil {
		return v, n.Errorf("%w", err)
	}
	return v, nil
}

// Items yields the items of a list, and keeps none. Null has none.
func (n *Node) Items() (iter.Seq[*Node], error) {
	return func(yield func(*Node) bool) {
		if n.Kind() != List {
			return
		}
		for item := range n.tree.items(n.index) {
			if !yield(&Node{n.tree, item, n.key}) {
				return
			}
		}
	}, n.expect(List)
}

// Entries returns a mapping whose keys are the user's own names, in order and
// with their letter case. Null has none.
func (n *Node) Entries() ([]Entry, error) {
	if n.Kind() != Map {
		return nil, n.expect(Map)
	}
	entries := n.appendEntries(nil, n.index, map[string]bool{})
	if len(entries) > maxMerged {
		return entries, n.Errorf("<< brings more than the limit of %d keys into one mapping", maxMerged)
	}
	return entries, nil
}

// appendEntries adds a mapping's keys that are not yet seen, and then those that its
// << brings. So its own keys win over those, and earlier ones over later.
func (n *Node) appendEntries(entries []Entry, mapping index, seen map[string]bool) []Entry {
	t := n.tree
	if t.record(mapping).kind != Map || len(entries) > maxMerged {
		return entries
	}
	var merged []index
	for key, value := range t.pairs(mapping) {
		switch name := t.text(key); {
		case t.record(key).merge:
			merged = slices.Collect(t.merged(value))
		case !seen[name]:
			seen[name] = true
			entries = append(entries, Entry{Key: &Node{t, key, n.key}, Value: &Node{t, value, key}})
		}
	}
	for _, other := range merged {
		entries = n.appendEntries(entries, other, seen)
	}
	return entries
}

// Fields returns a mapping's values under the known keys, which are lower case
// and may be written in any case. Any other key is an error, as is a repeat.
func (n *Node) Fields(known ...string) (map[string]*Node, error) {
	entries, err := n.Entries()
	if err != nil {
		return nil, err
	}
	fields := make(map[string]*Node, len(entries))
	for _, e := range entries {
		key, err := Key(e.Key.text(), known)
		if err != nil {
			return nil, e.Key.Errorf("%w", err)
		}
		if fields[key] != nil {
			return nil, e.Key.Errorf("the key %s appears twice", text.Quote(key))
		}
		fields[key] = e.Value
	}
	return fields, nil
}

// value returns a mapping's value under one of a format's keys, or nil.
func (n *Node) value(key string) *Node {
	entries, _ := n.Entries() // Fields reports a node of the wrong shape
	for _, e := range entries {
		if strings.EqualFold(strings.TrimSpace(e.Key.text()), key) {
			return e.Value
		}
	}
	return nil
}

// At returns where to report a mistake in a mapping's key: at its value, or at the
// mapping if the key is absent.
func (n *Node) At(key string) *Node { return cmp.Or(n.value(key), n) }

// Missing returns the error for a mapping that lacks a value for a key.
func (n *Node) Missing(key string) error { return n.At(key).Errorf("a value for %s is missing", key) }

// Key returns the one of the known keys that s is, in any letter case.
func Key(s string, known []string) (string, error) {
	trimmed := strings.TrimSpace(s)
	for _, key := range known {
		if strings.EqualFold(key, trimmed) {
			return key, nil
		}
	}
	return "", fmt.Errorf("unknown key %s; the keys here are %s", text.Quote(s), strings.Join(known, ", "))
}
