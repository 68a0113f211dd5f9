package vectors

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
)

// jsonLine reads the object on one line. encoding/json would let a repeated
// key pass, would not say where a value is, and is several times slower on hex.
type jsonLine struct {
	text string
	at   int // after an error, where it is
}

func (l *jsonLine) column() int { return 1 + utf8.RuneCountInString(l.text[:l.at]) }

func (l *jsonLine) vector(b *block.Block, place int) (Vector, error) {
	var s spelling
	var starts [keyCount]int // of the values; zero for a key not seen
	if !l.take('{') {
		return Vector{}, l.expected("{")
	}
	if l.take('}') {
		return Vector{}, errNoKeys
	}
	for more := true; more; more = l.take(',') {
		key, err := l.key(&starts)
		if err != nil {
			return Vector{}, err
		}
		if s[key], err = l.value(key); err != nil {
			return Vector{}, fmt.Errorf("%s: %w", vectorKeys[key], err)
		}
	}
	if !l.take('}') {
		return Vector{}, l.expected("a comma or }")
	}
	l.skipSpace()
	if l.at < len(l.text) {
		return Vector{}, l.expected("the end of the line")
	}
	v, key, err := s.vector(b, place)
	if err != nil {
		l.at = starts[key]
		return Vector{}, fmt.Errorf("%s: %w", vectorKeys[key], err)
	}
	for _, key := range octetKeys {
		if start := starts[key]; start != 0 && l.text[start] == '{' {
			l.at = start
			if err := l.readFields(&v, b, key); err != nil {
				return Vector{}, err
			}
		}
	}
	return v, nil
}

// readFields reads the object that comes next into v's request or response.
func (l *jsonLine) readFields(v *Vector, b *block.Block, key int) error {
	err := v.readFields(b, key, l.node(vectorKeys[key]))
	if placed, ok := errors.AsType[*placedError](err); ok {
		l.at = placed.at
	}
	return err
}

// key reads a key and its colon, and notes where its value starts.
func (l *jsonLine) key(starts *[keyCount]int) (int, error) {
	l.skipSpace()
	start := l.at
	name, err := l.name()
	if err != nil {
		return 0, err
	}
	key := slices.Index(vectorKeys[:], name)
	if key < 0 {
		if strings.EqualFold(name, "format") {
			err = errors.New("a second header; a file holds one suite")
		} else {
			name, err = textfile.Key(name, vectorKeys[:])
			key = slices.Index(vectorKeys[:], name)
		}
	}
	if err == nil && starts[key] != 0 {
		err = fmt.Errorf("the key %q appears twice", name)
	}
	if err != nil {
		l.at = start
		return 0, err
	}
	l.skipSpace()
	starts[key] = l.at
	return key, nil
}

// name reads any object's key, and its colon.
func (l *jsonLine) name() (string, error) {
	if !l.take('"') {
		return "", l.expected("a key in double quotes")
	}
	name, err := l.restOfString()
	if err != nil {
		return "", err
	}
	if !l.take(':') {
		return "", l.expected("a colon")
	}
	return name, nil
}

// value returns a value as text. It only passes over named fields, since they depend on
// an operation that may come later in the line.
func (l *jsonLine) value(key int) (string, error) {
	if holdsOctets(key) && l.peek() == '{' {
		const depth = 1 // the vector's own object
		return "", l.skipValue(depth)
	}
	if key != keyFlags || !l.take('[') {
		return l.scalar(holdsOctets(key))
	}
	if l.take(']') {
		return "", nil
	}
	var items []string
	for more := true; more; more = l.take(',') {
		item, err := l.scalar(false)
		if err != nil {
			return "", err
		}
		items = append(items, item)
	}
	if !l.take(']') {
		return "", l.expected("a comma or ]")
	}
	return strings.Join(items, ","), nil
}

// scalar returns a string's contents, nothing for null, and the text of anything
// else. A number cannot stand for octets, since JSON's numbers are decimal.
func (l *jsonLine) scalar(octets bool) (string, error) {
	if l.take('"') {
		return l.restOfString()
	}
	word := l.text[l.at:]
	if end := strings.IndexAny(word, ",]}[{ \t"); end >= 0 {
		word = word[:end]
	}
	switch {
	case word == "null":
		l.at += len(word)
		return "", nil
	case octets:
		return "", l.expected("hex in double quotes")
	case word != "false" && word != "0" && !json.Valid([]byte(word)):
		return "", l.expected("a string, a number, true or false")
	}
	l.at += len(word)
	return word, nil
}

// restOfString reads a string whose opening quote has been taken.
func (l *jsonLine) restOfString() (string, error) {
	rest := l.text[l.at:]
	end := strings.IndexByte(rest, '"')
	escaped := end > 0 && strings.IndexByte(rest[:end], '\\') >= 0
	if escaped {
		for end = 0; end < len(rest) && rest[end] != '"'; end++ {
			if rest[end] == '\\' {
				end++
			}
		}
	}
	if end < 0 || end >= len(rest) {
		l.at = len(l.text)
		return "", l.expected("a closing quote")
	}
	contents := rest[:end]
	if !utf8.ValidString(contents) {
		return "", errors.New("the text is not UTF-8; save the file as UTF-8")
	}
	if escaped {
		var unescaped string
		if err := json.Unmarshal([]byte(l.text[l.at-1:l.at+end+1]), &unescaped); err != nil {
			return "", err
		}
		contents = unescaped
	}
	l.at += end + 1
	return contents, nil
}

func (l *jsonLine) skipSpace() {
	for l.at < len(l.text) && (l.text[l.at] == ' ' || l.text[l.at] == '\t') {
		l.at++
	}
}

// peek passes over white space, and returns what is next, or zero at the end of the line.
func (l *jsonLine) peek() byte {
	l.skipSpace()
	if l.at == len(l.text) {
		return 0
	}
	return l.text[l.at]
}

// take passes over white space, and then over c if that is next.
func (l *jsonLine) take(c byte) bool {
	l.skipSpace()
	if l.at == len(l.text) || l.text[l.at] != c {
		return false
	}
	l.at++
	return true
}

func (l *jsonLine) expected(what string) error {
	if l.at == len(l.text) {
		return fmt.Errorf("expected %s, but the line ends; it may be cut short", what)
	}
	return fmt.Errorf("expected %s, found %s", what, text.Quote(l.text[l.at:]))
}
