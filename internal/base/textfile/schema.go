package textfile

import (
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// ReadFunc takes in one value of a file. The functions here build a file's reader from the
// readers of its parts. Reading stops at the first mistake.
type ReadFunc func(*Node) error

// Field is a key of a mapping, with the reader of its value.
type Field struct {
	key         string
	read        ReadFunc
	required    bool
	evenIfEmpty bool
}

// Optional is a key that may be absent. Its reader is then not called, so a default stays.
func Optional(key string, read ReadFunc) Field { return Field{key: key, read: read} }

// Required is a key that must have a value.
func Required(key string, read ReadFunc) Field { return Field{key: key, read: read, required: true} }

// EvenIfEmpty makes a key with no value count as present, so that its reader takes or refuses it.
func (f Field) EvenIfEmpty() Field {
	f.evenIfEmpty = true
	return f
}

func (f Field) absent(value *Node) bool {
	if f.evenIfEmpty {
		return value == nil
	}
	return value.Kind() == Null
}

// Mapping reads the fields in the order given here, so a later one may depend on an earlier.
// A key with no value counts as absent, and an unknown key is a mistake.
func Mapping(fields ...Field) ReadFunc {
	keys := make([]string, len(fields))
	for i, f := range fields {
		keys[i] = f.key
	}
	return func(n *Node) error {
		values, err := n.Fields(keys...)
		if err != nil {
			return err
		}
		// A lost line leaves its values under the key before it, so what is missing is the
		// likelier cause of any other mistake.
		for _, f := range fields {
			if f.required && f.absent(values[f.key]) {
				return n.Missing(f.key)
			}
		}
		for _, f := range fields {
			value := values[f.key]
			if f.absent(value) {
				continue
			}
			if err := f.read(value); err != nil {
				return err
			}
		}
		return nil
	}
}

// Versioned is Mapping for the top of a file, with one more key, version. That is read before
// the other keys are looked at, since a later version may have others.
func Versioned(version uint64, fields ...Field) ReadFunc {
	const key = "version"
	check := func(n *Node) error {
		v, err := Parse(n, text.Unsigned[uint64])
		switch {
		case err != nil || v == version:
			return err
		case v > version:
			return n.Errorf("this release reads version %d, not %d; use a newer perigee", version, v)
		}
		return n.Errorf("this release reads version %d, not %d", version, v)
	}
	read := Mapping(append([]Field{Required(key, check)}, fields...)...)
	return func(root *Node) error {
		if value := root.value(key); value != nil {
			if err := check(value); err != nil {
				return err
			}
		}
		return read(root)
	}
}

// Format is Versioned with one more key again, format, which names the kind of file. That is
// read first, so that a file of another kind is refused as such.
func Format(name string, version uint64, fields ...Field) ReadFunc {
	const key = "format"
	check := func(n *Node) error {
		found, err := n.Text()
		if err == nil && !strings.EqualFold(strings.TrimSpace(found), name) {
			return n.Errorf("%s is not %q", text.Quote(found), name)
		}
		return err
	}
	read := Versioned(version, append([]Field{Required(key, check)}, fields...)...)
	return func(root *Node) error {
		value := root.value(key)
		if value == nil {
			return root.Errorf(`not a %s file: it needs a header with "format: %[1]s" and "version: %d"`, name, version)
		}
		if err := check(value); err != nil {
			return err
		}
		return read(root)
	}
}

// ListOf reads a list of no more than most items.
func ListOf(most int, read ReadFunc) ReadFunc {
	return func(n *Node) error {
		items, err := n.Items()
		if err != nil {
			return err
		}
		return readAll(n, slices.Collect(items), most, read)
	}
}

// Each is ListOf, but one item may stand for a list.
func Each(most int, read ReadFunc) ReadFunc {
	readList := ListOf(most, read)
	return func(n *Node) error {
		if n.Kind() == Scalar || n.Kind() == Map {
			return read(n)
		}
		return readList(n)
	}
}

// EachEntry reads a mapping of no more than most keys, which are the user's own names.
func EachEntry(most int, read func(Entry) error) ReadFunc {
	return func(n *Node) error {
		entries, err := n.Entries()
		if err != nil {
			return err
		}
		return readAll(n, entries, most, read)
	}
}

func readAll[T any](whole *Node, parts []T, most int, read func(T) error) error {
	if len(parts) > most {
		return whole.Errorf("there are %d; the limit is %d", len(parts), most)
	}
	for _, part := range parts {
		if err := read(part); err != nil {
			return err
		}
	}
	return nil
}

// Into reads a scalar into a variable.
func Into[T any](dst *T, parse text.Parser[T]) ReadFunc {
	return func(n *Node) (err error) {
		*dst, err = Parse(n, parse)
		return err
	}
}

// AppendTo reads scalars, as Each does, onto the end of a slice.
func AppendTo[T any](dst *[]T, most int, parse text.Parser[T]) ReadFunc {
	return Each(most, func(n *Node) error {
		v, err := Parse(n, parse)
		if err != nil {
			return err
		}
		*dst = append(*dst, v)
		return nil
	})
}

// Later keeps a value unread, for when what it depends on is known.
func Later(dst **Node) ReadFunc {
	return func(n *Node) error {
		*dst = n
		return nil
	}
}
