package vectors

import (
	"fmt"
	"iter"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/vectors/internal/fields"
)

// maxNesting is the most objects and arrays that may be open in a line, as in YAML.
const maxNesting = 32

// skipValue checks the syntax of any value, inside that many objects and arrays.
func (l *jsonLine) skipValue(depth int) error {
	closer := byte(']')
	switch next := l.peek(); {
	case next != '{' && next != '[':
		_, err := l.scalar(false)
		return err
	case depth == maxNesting:
		return fmt.Errorf("nested deeper than the limit of %d levels", maxNesting)
	case next == '{':
		closer = '}'
	}
	l.at++
	if l.take(closer) {
		return nil
	}
	for more := true; more; more = l.take(',') {
		if closer == '}' {
			if _, err := l.name(); err != nil {
				return err
			}
		}
		if err := l.skipValue(depth + 1); err != nil {
			return err
		}
	}
	if !l.take(closer) {
		return l.expected("a comma or " + string(closer))
	}
	return nil
}

// jsonNode is a value that skipValue has passed, so reading it again cannot fail. It is
// only a place in its line, so that a long list takes no memory.
type jsonNode struct {
	start jsonLine
	key   string // the nearest above, for messages
}

// node returns the value that comes next.
func (l *jsonLine) node(key string) jsonNode {
	l.skipSpace()
	return jsonNode{start: *l, key: key}
}

func (n jsonNode) Kind() textfile.Kind {
	switch rest := n.start.text[n.start.at:]; {
	case rest[0] == '{':
		return textfile.Map
	case rest[0] == '[':
		return textfile.List
	case strings.HasPrefix(rest, "null"):
		return textfile.Null
	}
	return textfile.Scalar
}

func (n jsonNode) Text() string {
	s, _ := n.start.scalar(false)
	return s
}

func (n jsonNode) MayBeHex() bool { return n.start.peek() == '"' }

func (n jsonNode) Items() iter.Seq[fields.Node] {
	return func(yield func(fields.Node) bool) {
		l := n.start
		l.take('[')
		for more := !l.take(']'); more; more = l.take(',') {
			if !yield(l.node(n.key)) {
				return
			}
			_ = l.skipValue(0)
		}
	}
}

func (n jsonNode) Entries() (iter.Seq2[fields.Node, fields.Node], error) {
	return func(yield func(key, value fields.Node) bool) {
		l := n.start
		l.take('{')
		for more := !l.take('}'); more; more = l.take(',') {
			key := l.node(n.key)
			name, _ := l.name()
			if !yield(key, l.node(name)) {
				return
			}
			_ = l.skipValue(0)
		}
	}, nil
}

func (n jsonNode) Errorf(format string, args ...any) error {
	return &placedError{at: n.start.at, error: fmt.Errorf("%s: %w", n.key, fmt.Errorf(format, args...))}
}

// placedError is a mistake at an offset in a line.
type placedError struct {
	error
	at int
}
