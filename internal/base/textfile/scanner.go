package textfile

import (
	"fmt"
	"strings"
)

// cursor is a place in the source.
type cursor struct {
	at        int
	lineStart int
	tabs      int // passed on this line outside brackets, where they do not indent
}

// scanner moves through the source of a tree. It keeps the first mistake, and from
// then on stands at the end, so that every loop above it stops with no check of its own.
type scanner struct {
	*tree
	cursor
	err error

	brackets, braces int // that are open
	lastEntry        int // the indentation of the latest key or dash
}

const (
	endOfFile = 0 // the source has no NUL
	// outermost is less than any line's indentation.
	outermost = -1
)

func (s *scanner) keep(err error) {
	if s.err == nil {
		s.err = err
	}
	s.at = len(s.source)
}

func (s *scanner) fail(at int, format string, args ...any) {
	s.keep(&mistake{tree: s.tree, at: at, err: fmt.Errorf(format, args...)})
}

func (s *scanner) invalid(at int, format string, args ...any) {
	s.fail(at, "not valid YAML: "+format, args...)
}

func (s *scanner) peek(ahead int) byte {
	if s.at+ahead >= len(s.source) {
		return endOfFile
	}
	return s.source[s.at+ahead]
}

func (s *scanner) next() byte { return s.peek(0) }

// take passes c if it is next.
func (s *scanner) take(c byte) bool {
	if s.next() != c {
		return false
	}
	s.at++
	return true
}

func (s *scanner) restOfLine() string {
	line, _, _ := strings.Cut(s.source[s.at:], "\n")
	return line
}

func (s *scanner) nextLine() {
	start := min(s.at+len(s.restOfLine())+1, len(s.source))
	s.cursor = cursor{at: start, lineStart: start}
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == endOfFile }

// atIndicator reports whether c is next, with white space after it.
func (s *scanner) atIndicator(c byte) bool { return s.next() == c && isSpace(s.peek(1)) }

// atMarker reports whether a document starts or ends here.
func (s *scanner) atMarker() bool {
	rest := s.source[s.at:]
	return s.at == s.lineStart && (strings.HasPrefix(rest, "---") || strings.HasPrefix(rest, "...")) && isSpace(s.peek(3))
}

func (s *scanner) ended() bool { return s.next() == endOfFile || s.atMarker() }

func (s *scanner) inFlow() bool { return s.brackets+s.braces > 0 }

// atFlowEnd reports whether an entry of a collection in brackets or braces ends here.
func (s *scanner) atFlowEnd() bool {
	c := s.next()
	return c == ',' && s.inFlow() || c == ']' && s.brackets > 0 || c == '}' && s.braces > 0
}

// atFlowIndicator reports whether punctuation ends a plain scalar or a name here.
func (s *scanner) atFlowIndicator() bool {
	return s.inFlow() && (s.next() == '[' || s.next() == '{' || s.atFlowEnd())
}

// indent is how far along its line the next thing stands.
func (s *scanner) indent() int {
	if s.ended() {
		return outermost
	}
	return s.at - s.lineStart - s.tabs
}

// skipBlanks passes spaces and tabs.
func (s *scanner) skipBlanks() {
	for ; s.next() == ' ' || s.next() == '\t'; s.at++ {
		if s.next() == '\t' && !s.inFlow() {
			s.tabs++
		}
	}
}

// skipSpace passes white space, and returns how many lines ended in it.
func (s *scanner) skipSpace() (breaks int) {
	for s.skipBlanks(); s.next() == '\n'; s.skipBlanks() {
		s.nextLine()
		breaks++
	}
	return breaks
}

func (s *scanner) atLineEnd() bool { return s.next() == '\n' || s.next() == '#' }

// skip passes white space and comments.
func (s *scanner) skip() {
	newLine := s.at == s.lineStart
	for s.skipBlanks(); s.atLineEnd(); s.skipBlanks() {
		s.nextLine()
		newLine = true
	}
	if !newLine || s.tabs == 0 {
		return
	}
	// A tab is harmless only after the spaces that settle where the line belongs.
	if spaces := strings.IndexByte(s.source[s.lineStart:], '\t'); spaces <= s.lastEntry {
		s.invalid(s.lineStart+spaces, "a tab cannot indent a line; use spaces")
	}
}
