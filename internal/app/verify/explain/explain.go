// Package explain sets an expected response beside an actual one, field by field.
// Either may be garbage.
package explain

import (
	"bytes"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// Absent stands for the value of a field that only the other response has.
const Absent = "(absent)"

// maxFields bounds an explanation. One lost octet shifts thousands of SDNVs.
const maxFields = 12

// Field is one difference.
type Field struct {
	Name     string `json:"name"`
	Expected string `json:"expected"`
	Actual   string `json:"actual"`
}

func (f Field) String() string {
	return fmt.Sprintf("%s is %s, expected %s", f.Name, f.Actual, f.Expected)
}

// Differences returns the first fields in which b's answer differs from the
// vector's. It is empty exactly when they match.
func Differences(b *block.Block, want *vectors.Vector, got status.Status, data []byte) []Field {
	var fields []Field
	if got != want.Status {
		fields = append(fields, Field{"status", want.Status.String(), got.String()})
	}
	if want.Status.IsError() || got.IsError() || bytes.Equal(want.Response, data) {
		return fields
	}
	if len(data) != len(want.Response) {
		fields = append(fields, Field{"length", fmt.Sprint(len(want.Response)), fmt.Sprint(len(data))})
	}
	op, _ := b.OpOf(want.Request) // an unknown one has no fields
	fields = append(fields, compare(dissect(op.Response, want.Response), dissect(op.Response, data))...)
	return fields[:min(len(fields), maxFields)]
}

// compare pairs parts by name, so that a field that moved is still itself.
func compare(want, got []part) (fields []Field) {
	unpaired := make(map[string]part, len(got))
	for _, p := range got {
		unpaired[p.name] = p
	}
	for _, w := range want {
		g, ok := unpaired[w.name]
		delete(unpaired, w.name)
		switch {
		case !ok:
			fields = append(fields, Field{w.name, w.show(w.octets), Absent})
		case !bytes.Equal(w.octets, g.octets):
			fields = append(fields, differing(w, g))
		}
	}
	for _, g := range got {
		if _, ok := unpaired[g.name]; ok {
			fields = append(fields, Field{g.name, Absent, g.show(g.octets)})
		}
	}
	return fields
}

// differing shows a long part from its first wrong octet.
func differing(want, got part) Field {
	w, g := want.octets, got.octets
	if max(len(w), len(g)) <= maxShown {
		return Field{want.name, want.show(w), got.show(g)}
	}
	at := 0
	for at < min(len(w), len(g)) && w[at] == g[at] {
		at++
	}
	return Field{fmt.Sprintf("%s from octet %d", want.name, at), hexadecimal(w[at:]), hexadecimal(g[at:])}
}
