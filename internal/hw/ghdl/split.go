package ghdl

import (
	"bytes"
	"slices"
)

// copiesOf returns the files that GHDL is to read in the place of a source, in order. VHDL binds
// an entity to its latest architecture. GHDL's synthesis takes the first of those in one file, so
// each later one gets a file of its own, in which it has the same lines and columns.
func (d *design) copiesOf(s *source) [][]byte {
	edited := s.edited()
	copies := [][]byte{edited}
	var entities []string // that have an architecture so far
	for _, u := range d.units {
		if u.source != s || u.kind != "architecture" {
			continue
		}
		if !slices.Contains(entities, u.of) {
			entities = append(entities, u.of)
			continue
		}
		start, end := s.inCopy(u.whole[0].offset), s.inCopy(u.whole[len(u.whole)-1].end())
		alone := bytes.Clone(edited)
		blank(alone[:start])
		blank(alone[end:])
		blank(edited[start:end])
		copies = append(copies, alone)
	}
	return copies
}

// inCopy returns where an offset of the source is in its edited copy.
func (s *source) inCopy(offset int) int {
	moved := offset
	for _, add := range s.insertions {
		if add.offset < offset {
			moved += len(add.text)
		}
	}
	return moved
}

func blank(text []byte) {
	for i, c := range text {
		if c != '\n' {
			text[i] = ' '
		}
	}
}
