package textfile

import (
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// tree holds the values of one YAML file. There may be ten million, so each is a
// record of twelve octets with no pointer, and a Node is made only when asked for.
type tree struct {
	file   string
	source string
	texts  strings.Builder // of the scalars, each followed by endOfText

	// The records are in the file's order: a collection, and then all that it holds.
	// They lie in pages, so that growing copies none.
	pages []*[pageSize]record
	count index
}

const (
	pageSize  = 1024
	endOfText = 0xff // never occurs in UTF-8
)

// index is a record's place in its tree.
type index = int32

// noKey stands for the key of a value that is under none. It is the root's index,
// and the root is never a key.
const noKey index = 0

type record struct {
	at int32 // the value's offset in the source
	// link is, for a scalar, the offset of its text in texts; for a collection, the
	// index after all that it holds; and for an alias, the index that it stands for.
	link  int32
	kind  Kind
	alias bool
	merge bool // a plain <<, which as a key brings in other mappings
}

func (t *tree) record(i index) *record { return &t.pages[i/pageSize][i%pageSize] }

func (t *tree) add(r record) index {
	if t.count%pageSize == 0 {
		t.pages = append(t.pages, new([pageSize]record))
	}
	*t.record(t.count) = r
	t.count++
	return t.count - 1
}

// text is empty for anything but a scalar.
func (t *tree) text(i index) string {
	r := t.record(i)
	if r.kind != Scalar {
		return ""
	}
	rest := t.texts.String()[r.link:]
	return rest[:strings.IndexByte(rest, endOfText)]
}

// step returns the value at i, or the one it stands for if it is an alias, and the
// index of the value after it.
func (t *tree) step(i index) (value, next index) {
	switch r := t.record(i); {
	case r.alias:
		return r.link, i + 1
	case r.kind == List, r.kind == Map:
		return i, r.link
	}
	return i, i + 1
}

func (t *tree) items(list index) iter.Seq[index] {
	return func(yield func(index) bool) {
		for next := list + 1; next < t.record(list).link; {
			var item index
			item, next = t.step(next)
			if !yield(item) {
				return
			}
		}
	}
}

// pairs yields a mapping's keys and values as they are written.
func (t *tree) pairs(mapping index) iter.Seq2[index, index] {
	return func(yield func(key, value index) bool) {
		for next := mapping + 1; next < t.record(mapping).link; {
			var key, value index
			key, next = t.step(next)
			value, next = t.step(next)
			if !yield(key, value) {
				return
			}
		}
	}
}

// merged yields what the value of a << key brings in: itself, or a list's items.
func (t *tree) merged(value index) iter.Seq[index] {
	if t.record(value).kind == List {
		return t.items(value)
	}
	return func(yield func(index) bool) { yield(value) }
}

// mistake is an error at a place in a file. Finding the line takes a pass over the
// source, so that waits until the message is wanted.
type mistake struct {
	tree *tree
	at   int
	key  index
	err  error
}

func (m *mistake) Unwrap() error { return m.err }

func (m *mistake) Error() string {
	before := m.tree.source[:m.at]
	line := 1 + strings.Count(before, "\n")
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	var key string
	if m.key != noKey {
		key = m.tree.text(m.key)
	}
	if len(key) > longestKey {
		key = text.Quote(key)
	}
	if key != "" {
		key += ": "
	}
	return fmt.Sprintf("%s:%d:%d: %s%v", m.tree.file, line, column, key, m.err)
}

// longestKey is the length past which a message cuts a key short.
const longestKey = 512
