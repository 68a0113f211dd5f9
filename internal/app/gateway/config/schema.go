package config

import (
	"slices"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

// maxItems bounds every list, since each item is compared with the others.
const maxItems = 1024

// reader takes in one value of the file.
type reader func(*textfile.Node) error

// key is a key of a mapping, with the reader of its value.
type key struct {
	name     string
	read     reader
	required bool
}

func optional(name string, read reader) key { return key{name, read, false} }

func required(name string, read reader) key { return key{name, read, true} }

// mapping reads the keys in the order given here, so a later one may depend on an earlier.
// A key with no value counts as absent.
func mapping(keys ...key) reader {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return func(n *textfile.Node) error {
		values, err := n.Fields(names...)
		for _, k := range keys {
			switch v := values[k.name]; {
			case err != nil:
			case v.Kind() != textfile.Null:
				err = k.read(v)
			case k.required:
				err = n.Errorf("a value for %s is missing", k.name)
			}
		}
		return err
	}
}

// each reads a list, or one item that stands for a list.
func each(read reader) reader {
	return func(n *textfile.Node) error {
		items := []*textfile.Node{n}
		if n.Kind() == textfile.List {
			items, _ = n.List()
		}
		if len(items) > maxItems {
			return n.Errorf("there are %d; the limit is %d", len(items), maxItems)
		}
		for _, item := range items {
			if err := read(item); err != nil {
				return err
			}
		}
		return nil
	}
}

// parser makes a value of a scalar.
type parser[T any] func(string) (T, error)

// where adds a test to a parser.
func (parse parser[T]) where(test func(T) error) parser[T] {
	return func(s string) (T, error) {
		v, err := parse(s)
		if err == nil {
			err = test(v)
		}
		return v, err
	}
}

func into[T any](dst *T, parse parser[T]) reader {
	return func(n *textfile.Node) (err error) {
		*dst, err = textfile.Parse(n, parse)
		return err
	}
}

func appendTo[T any](dst *[]T, parse parser[T]) reader {
	return each(func(n *textfile.Node) error {
		v, err := textfile.Parse(n, parse)
		*dst = append(*dst, v)
		return err
	})
}

// find returns the first item that matches.
func find[T any](items []T, match func(T) bool) (item T, ok bool) {
	if i := slices.IndexFunc(items, match); i >= 0 {
		return items[i], true
	}
	return item, false
}
