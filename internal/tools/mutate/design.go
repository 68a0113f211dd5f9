package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// selectPackage takes the mutant's number from the name that the simulator is run
// by, so that the harness is the one that users run. Zero is no mutant.
const selectPackage = `package pg_mutant;
  int selected = $c32("atoi(program_invocation_short_name)");
endpackage
`

type insertion struct {
	at    int
	order int // among those at one place
	text  string
}

func insert(source []byte, all []insertion) []byte {
	slices.SortStableFunc(all, func(a, b insertion) int { return cmp.Or(a.at-b.at, a.order-b.order) })
	var out []byte
	done := 0
	for _, in := range all {
		out = append(append(out, source[done:in.at]...), in.text...)
		done = in.at
	}
	return append(out, source[done:]...)
}

// candidates returns the mutations of the logic that a design has. Verilator says
// which modules and generate blocks its parameters leave in.
func candidates(ctx context.Context, tools *verilate.Tools, d verilate.Design) ([]mutation, error) {
	marker := func(file string, scope int) string { return fmt.Sprintf("<scope %s %d>", file, scope) }
	var all []mutation
	d.Files = slices.Clone(d.Files)
	for i, f := range d.Files {
		found, scopes, err := parse(f.Path, string(f.Content))
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
		var markers []insertion
		for _, scope := range scopes {
			markers = append(markers, insertion{at: scope, text: fmt.Sprintf(` $info("<%%s", %q);`, marker(f.Path, scope)[1:])})
		}
		d.Files[i].Content = insert(f.Content, markers)
	}
	messages, err := tools.Messages(ctx, d)
	return slices.DeleteFunc(all, func(m mutation) bool { return !strings.Contains(messages, marker(m.file, m.scope)) }), err
}

// sample returns the n mutations that come first in an order set by the seed and
// the block. A mutation's place in it does not depend on the others.
func sample(all []mutation, seed uint64, block string, n int) []mutation {
	ranks := map[string]uint64{}
	for _, m := range all {
		ranks[m.id] = hash(seed, block, m.id)
	}
	sorted := slices.SortedFunc(slices.Values(all), func(a, b mutation) int { return cmp.Compare(ranks[a.id], ranks[b.id]) })
	return sorted[:min(n, len(sorted))]
}

// withMutations returns a design in which mutant i+1 has mutation i. Every line
// keeps its number.
func withMutations(d verilate.Design, chosen []mutation) verilate.Design {
	files := []verilate.File{{Path: "pg_mutant.sv", Content: []byte(selectPackage)}}
	for _, f := range d.Files {
		var all []insertion
		for i, m := range chosen {
			if m.file != f.Path {
				continue
			}
			before, after := fmt.Sprintf("(pg_mutant::selected == %d ? (%s) : ", i+1, m.text), ")"
			if m.text == "" {
				before, after = fmt.Sprintf("begin if (pg_mutant::selected != %d) ", i+1), " end "
			}
			// Where several meet, the shorter closes first and opens last.
			all = append(all, insertion{m.start, -m.end, before}, insertion{m.end, -len(f.Content) - 1 - m.start, after})
		}
		files = append(files, verilate.File{Path: f.Path, Content: insert(f.Content, all)})
	}
	d.Files = files
	return d
}
