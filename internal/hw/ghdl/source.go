package ghdl

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

// maxSource is the size limit of a VHDL file, in octets.
const maxSource = 64 << 20

// source is a user's file. GHDL reads a copy, which has the same lines.
type source struct {
	File
	text       string
	tokens     []token
	lineStarts []int       // the offset of each line in text
	insertions []insertion // what the copy has besides
	blanked    []token     // what the copy lacks
}

// insertion is text, with no line end, that goes before an offset.
type insertion struct {
	offset  int
	text    string
	setting string // the NAME=VALUE that it comes from, if any
}

func readSource(f File) (*source, error) {
	file, err := os.Open(f.Path)
	if err != nil {
		return nil, textfile.ReadError(f.Path, err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(textfile.NewReader(file), maxSource+1))
	if err != nil {
		return nil, textfile.ReadError(f.Path, err)
	}
	if len(content) > maxSource {
		return nil, fmt.Errorf("%s: a VHDL file may have at most %d MiB", f.Path, maxSource>>20)
	}
	return newSource(f, content), nil
}

// newSource takes content for its own, and replaces the octets that trouble GHDL.
func newSource(f File, content []byte) *source {
	const (
		endOfFile                 = 0x1a // as DOS editors wrote it
		firstControl, lastControl = 0x80, 0x9f
	)
	s := &source{File: f, lineStarts: []int{0}}
	for i, c := range content {
		switch {
		case c == '\n':
			s.lineStarts = append(s.lineStarts, i+1)
		case c == '\t' || c == '\v' || c == '\f' || c == endOfFile:
			content[i] = ' ' // so that GHDL's columns count octets
		case firstControl <= c && c <= lastControl:
			content[i] = '?' // part of a UTF-8 character, which is no character of Latin-1
		}
	}
	s.text = string(content)
	s.tokens = scan(s.text)
	return s
}

func (s *source) insert(add insertion) {
	after, _ := slices.BinarySearchFunc(s.insertions, add.offset+1, func(i insertion, offset int) int { return cmp.Compare(i.offset, offset) })
	s.insertions = slices.Insert(s.insertions, after, add)
}

// edited returns the copy.
func (s *source) edited() []byte {
	text := []byte(s.text)
	for _, t := range s.blanked {
		copy(text[t.offset:], strings.Repeat(" ", len(t.text)))
	}
	var edited []byte
	done := 0
	for _, add := range s.insertions {
		edited = append(edited, text[done:add.offset]...)
		edited = append(edited, add.text...)
		done = add.offset
	}
	return append(edited, text[done:]...)
}

// place is a position in a user's file. The zero place is unknown.
type place struct {
	path         string
	line, column int
}

func (p place) String() string { return fmt.Sprintf("%s:%d:%d", p.path, p.line, p.column) }

func (p place) errorf(format string, args ...any) error {
	if p == (place{}) {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%v: %w", p, fmt.Errorf(format, args...))
}

func (s *source) placeOf(offset int) place {
	line, _ := slices.BinarySearch(s.lineStarts, offset+1)
	return place{s.Path, line, offset - s.lineStarts[line-1] + 1}
}

func (s *source) lineStart(line int) int { return s.lineStarts[min(max(line, 1), len(s.lineStarts))-1] }

// original returns the offset that a line and column of the copy come from, and
// the setting if they are in the value of a generic.
func (s *source) original(line, column int) (offset int, setting string) {
	start := s.lineStart(line)
	offset = start + max(column, 1) - 1
	for _, add := range s.insertions {
		if add.offset < start || add.offset > offset {
			continue
		}
		if offset < add.offset+len(add.text) {
			return add.offset, add.setting
		}
		offset -= len(add.text)
	}
	return min(offset, len(s.text)), ""
}

// from returns the tokens that start at an offset or later.
func (s *source) from(offset int) []token {
	first, _ := slices.BinarySearchFunc(s.tokens, offset, func(t token, offset int) int { return cmp.Compare(t.offset, offset) })
	return s.tokens[first:]
}
