package fields

import (
	"encoding/hex"
	"strconv"
)

// Style is a way to write a mapping on one line.
type Style uint8

const (
	// ForScripts is JSON with every field, so that a script needs no defaults.
	ForScripts Style = iota
	// ForPeople is YAML's flow style, without the fields that hold their defaults.
	ForPeople
)

// writer puts in the punctuation of nested mappings and lists.
type writer struct {
	out   []byte
	style Style
	after bool // a value has just ended, so a comma comes before the next
}

// shows reports whether to write a field that may be left out.
func (w *writer) shows(holdsDefault bool) bool { return w.style == ForScripts || !holdsDefault }

func (w *writer) beginValue() {
	if w.after {
		w.punctuate(',')
	}
	w.after = true
}

func (w *writer) punctuate(c byte) {
	w.out = append(w.out, c)
	if w.style == ForPeople {
		w.out = append(w.out, ' ')
	}
}

func (w *writer) open(bracket byte) {
	w.beginValue()
	w.out = append(w.out, bracket)
	w.after = false
}

func (w *writer) close(bracket byte) {
	w.out = append(w.out, bracket)
	w.after = true
}

func (w *writer) key(name string) {
	if w.style == ForScripts {
		w.text(name)
	} else {
		w.beginValue()
		w.out = append(w.out, name...)
	}
	w.punctuate(':')
	w.after = false
}

func (w *writer) text(s string) {
	w.beginValue()
	w.out = strconv.AppendQuote(w.out, s)
}

func (w *writer) hex(b []byte) {
	w.beginValue()
	w.out = append(w.out, '"')
	w.out = hex.AppendEncode(w.out, b)
	w.out = append(w.out, '"')
}

func (w *writer) number(v uint64) {
	w.beginValue()
	w.out = AppendNumber(w.out, v)
}

// AppendNumber appends v in decimal. It quotes a number that a reader with only
// floating-point numbers, such as jq or JavaScript, might round.
func AppendNumber(dst []byte, v uint64) []byte {
	const leastInexact = 1 << 53
	if v < leastInexact {
		return strconv.AppendUint(dst, v, 10)
	}
	dst = append(dst, '"')
	dst = strconv.AppendUint(dst, v, 10)
	return append(dst, '"')
}
