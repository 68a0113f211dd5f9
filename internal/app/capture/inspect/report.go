package inspect

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/capture/datagram"
)

// object is a JSON object that keeps the order of its keys.
type object []field

type field struct {
	key   string
	value any
}

func (o *object) add(key string, value any) { *o = append(*o, field{key, value}) }

func (o object) has(key string) bool {
	return slices.ContainsFunc(o, func(f field) bool { return f.key == key })
}

func (o object) MarshalJSON() ([]byte, error) {
	b := []byte{'{'}
	for i, f := range o {
		value, err := json.Marshal(f.value)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			b = append(b, ',')
		}
		b = fmt.Appendf(b, "%q:%s", f.key, value)
	}
	return append(b, '}'), nil
}

func (o object) String() string { return "{" + o.words() + "}" }

func (o object) words() string {
	words := make([]string, len(o))
	for i, f := range o {
		words[i] = fmt.Sprintf("%s=%v", f.key, f.value)
	}
	return strings.Join(words, " ")
}

// report is what was found in one packet.
type report struct {
	ltpPorts datagram.LTPPorts

	frame     int
	about     object // the frame itself
	protocols object // each an object, or a list of them
	problems  []string
	note      string // why it was not read further, when that is no fault
}

func (r *report) problem(format string, args ...any) {
	r.problems = append(r.problems, fmt.Sprintf(format, args...))
}

func (r *report) write(w io.Writer, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(w).Encode(r.object())
	}
	var text strings.Builder
	fmt.Fprintf(&text, "frame %d: %s\n", r.frame, r.about.words())
	for _, p := range r.protocols {
		lines, _ := p.value.([]object)
		if o, ok := p.value.(object); ok {
			lines = []object{o}
		}
		for _, o := range lines {
			fmt.Fprintf(&text, "  %s: %s\n", p.key, o.words())
		}
	}
	if r.note != "" {
		fmt.Fprintf(&text, "  note: %s\n", r.note)
	}
	for _, p := range r.problems {
		fmt.Fprintf(&text, "  invalid: %s\n", p)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *report) object() object {
	o := append(object{{"frame", r.frame}, {"valid", len(r.problems) == 0}}, r.about...)
	o = append(o, r.protocols...)
	if r.note != "" {
		o.add("note", r.note)
	}
	if len(r.problems) > 0 {
		o.add("problems", r.problems)
	}
	return o
}
