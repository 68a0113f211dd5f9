package tconssim

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

// reader keeps the first mistake in a file. After one, what it returns is of no use but safe
// to use, so its callers need check only before they look something up.
type reader struct{ err error }

func (r *reader) keep(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reader) fail(at *textfile.Node, format string, args ...any) {
	if r.err == nil {
		r.err = at.Errorf(format, args...)
	}
}

// fields is a mapping with fixed keys.
type fields struct {
	*reader
	at     *textfile.Node
	values map[string]*textfile.Node
}

func (r *reader) fields(n *textfile.Node, known ...string) fields {
	f := fields{reader: r, at: n}
	if n != nil {
		var err error
		f.values, err = n.Fields(known...)
		r.keep(err)
	}
	return f
}

func (f fields) need(keys ...string) {
	for _, key := range keys {
		if !f.has(key) {
			f.fail(f.place(key), "a value for %s is missing", key)
		}
	}
}

func (f fields) has(key string) bool { return f.values[key].Kind() != textfile.Null }

// place returns where to report a mistake in a key, which may be absent.
func (f fields) place(key string) *textfile.Node {
	if n := f.values[key]; n != nil {
		return n
	}
	return f.at
}

// entries returns a mapping under the user's own names.
func (f fields) entries(key string, most int) []textfile.Entry {
	if !f.has(key) {
		return nil
	}
	entries, err := f.values[key].Entries()
	if f.keep(err); len(entries) > most {
		f.fail(f.values[key], "there are %d; the limit is %d", len(entries), most)
	}
	if f.err != nil {
		return nil
	}
	return entries
}

// list takes a single value for a list of one.
func (r *reader) list(n *textfile.Node, most int) []*textfile.Node {
	switch n.Kind() {
	case textfile.Null:
		return nil
	case textfile.Scalar:
		return []*textfile.Node{n}
	}
	items, err := n.List()
	if r.keep(err); len(items) > most {
		r.fail(n, "there are %d; the limit is %d", len(items), most)
		return nil
	}
	return items
}

func value[T any](f fields, key string, otherwise T, parse func(string) (T, error)) T {
	if !f.has(key) {
		return otherwise
	}
	v, err := textfile.Parse(f.values[key], parse)
	if f.keep(err); err != nil {
		return otherwise
	}
	return v
}

func (f fields) whole(key string, otherwise, least, most int) int {
	return value(f, key, otherwise, wholeIn(least, most))
}

func wholeIn(least, most int) func(string) (int, error) {
	return func(s string) (int, error) {
		v, err := text.Uint(s, 64)
		if err == nil && (v < uint64(least) || v > uint64(most)) {
			err = fmt.Errorf("%d is outside the limits of %d to %d", v, least, most)
		}
		return int(v), err
	}
}

func (f fields) time(key string, otherwise, least time.Duration) time.Duration {
	return value(f, key, otherwise, func(s string) (time.Duration, error) {
		d, err := time.ParseDuration(text.WithoutSpace(s))
		switch {
		case err != nil:
			return 0, fmt.Errorf("%s is not a time with a unit, such as 250us, 1.5ms or 2s", text.Quote(s))
		case d < least || d > maxTime:
			return 0, fmt.Errorf("%v is outside the limits of %v to %v", d, least, maxTime)
		}
		return d, nil
	})
}

func (f fields) chance(key string) float64 {
	return value(f, key, 0, func(s string) (float64, error) {
		number, percent := strings.CutSuffix(strings.TrimSpace(s), "%")
		v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if percent {
			v /= 100
		}
		if err == nil && v >= 0 && v <= 1 {
			return v, nil
		}
		return 0, fmt.Errorf("%s is not a chance from 0 to 1, or from 0%% to 100%%", text.Quote(s))
	})
}

var rateForm = regexp.MustCompile(`^(\d{1,20}(?:\.\d{1,20})?) *([kKMG]?)(?:bit/s|bps)?$`)

func parseRate(s string) (uint64, error) {
	parts := rateForm.FindStringSubmatch(strings.TrimSpace(s))
	if parts == nil {
		return 0, fmt.Errorf("%s is not a rate in bits a second, such as 9600, 500k or 100M", text.Quote(s))
	}
	v, _ := new(big.Rat).SetString(parts[1]) // its form has been checked
	v.Mul(v, big.NewRat(map[string]int64{"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}[parts[2]], 1))
	if !v.IsInt() || v.Cmp(big.NewRat(minRate, 1)) < 0 || v.Cmp(big.NewRat(maxRate, 1)) > 0 {
		return 0, fmt.Errorf("%s is not a whole number within the limits of 1k to 10G", text.Quote(s))
	}
	return v.Num().Uint64(), nil
}

// choice returns the place of one of the format's words, written in any letter case.
func (f fields) choice(key string, words ...string) int {
	return value(f, key, 0, func(s string) (int, error) {
		i := slices.IndexFunc(words, func(w string) bool { return strings.EqualFold(w, strings.TrimSpace(s)) })
		if i < 0 {
			return 0, fmt.Errorf("%s is not one of %s", text.Quote(s), strings.Join(words, ", "))
		}
		return i, nil
	})
}

// name reads what the user calls something. It is printed in a table, so it is one line.
func (r *reader) name(n *textfile.Node) string {
	name, err := n.Text()
	if r.keep(err); strings.TrimSpace(name) == "" || len([]rune(name)) > maxName || strings.ContainsFunc(name, unicode.IsControl) {
		r.fail(n, "a name must have from 1 to %d characters, and no control characters", maxName)
	}
	return name
}

// find returns the place of the name that n holds, or 0 after a mistake.
func (r *reader) find(n *textfile.Node, what string, names []string) int {
	if r.err != nil {
		return 0
	}
	name := r.name(n)
	i := slices.Index(names, name)
	if i < 0 {
		r.fail(n, "there is no %s named %s", what, text.Quote(name))
	}
	return max(i, 0)
}
