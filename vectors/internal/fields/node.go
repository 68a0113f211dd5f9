package fields

import (
	"iter"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

// Node is a value in a file of either encoding.
type Node interface {
	Kind() textfile.Kind
	// Text returns a scalar as it was written, less its quotes.
	Text() string
	// MayBeHex is false for a scalar that its encoding has already given another
	// meaning, as JSON does a bare number.
	MayBeHex() bool
	// Items yields the items of a list.
	Items() iter.Seq[Node]
	// Entries yields the keys and values of a mapping.
	Entries() (iter.Seq2[Node, Node], error)
	// Errorf returns an error placed at the node.
	Errorf(format string, args ...any) error
}

// YAML returns a value of a YAML file as a Node.
func YAML(n *textfile.Node) Node { return yamlNode{n} }

type yamlNode struct{ *textfile.Node }

func (n yamlNode) Text() string {
	s, _ := n.Node.Text() // the caller has looked at the kind
	return s
}

func (yamlNode) MayBeHex() bool { return true }

func (n yamlNode) Items() iter.Seq[Node] {
	items, _ := n.Node.Items() // the caller has looked at the kind
	return func(yield func(Node) bool) {
		for item := range items {
			if !yield(yamlNode{item}) {
				return
			}
		}
	}
}

func (n yamlNode) Entries() (iter.Seq2[Node, Node], error) {
	entries, err := n.Node.Entries()
	return func(yield func(key, value Node) bool) {
		for _, e := range entries {
			if !yield(yamlNode{e.Key}, yamlNode{e.Value}) {
				return
			}
		}
	}, err
}

// isName reports whether a scalar is that name, in any letter case.
func isName(n Node, name string) bool { return strings.EqualFold(strings.TrimSpace(n.Text()), name) }
