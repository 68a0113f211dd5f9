package textfile

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// colonRule says which colons end a plain scalar. The last two are wider than YAML
// 1.2, and take {port:80} and {name: step: one} as their writers meant them.
type colonRule uint8

const (
	spacedColon colonRule = iota // one before white space
	anyColon                     // but for that of a URL: in a key inside braces
	noColon                      // in a value inside braces
)

// scalar reads a scalar of any style, and adds its text to the tree. Lines after its
// first must be indented by more than parent, unless it is in quotes.
func (s *scanner) scalar(parent int, colons colonRule) (r record, plain bool) {
	r = record{at: int32(s.at), link: int32(s.texts.Len()), kind: Scalar}
	switch c := s.next(); {
	case c == '"', c == '\'':
		s.quoted()
	case c == '|', c == '>':
		s.block(parent)
	case s.atIndicator('?') && s.peek(1) != '\n':
		s.fail(s.at, "a key after ? is not supported; write key: value")
	case s.atIndicator('-') && s.inFlow():
		s.fail(s.at, "a dash cannot start an item inside brackets")
	case s.atIndicator('-'):
		s.invalid(s.at, "a list cannot start here; check the indentation, or put the text in quotes")
	case c == '[', c == '{':
		s.invalid(s.at, "expected a key, found %q", c)
	case c == '@', c == '`', c == ']', s.atFlowEnd():
		s.invalid(s.at, "a value cannot start with %q, unless it is in quotes", c)
	case s.endsPlain(colons):
		s.fail(s.at, "a colon with no key before it")
	default:
		s.plain(parent, colons)
		plain = true
	}
	s.texts.WriteByte(endOfText)
	return r, plain
}

func (s *scanner) endsPlain(colons colonRule) bool {
	if s.next() != ':' {
		return s.atFlowIndicator()
	}
	return colons == spacedColon && isSpace(s.peek(1)) || colons == anyColon && s.peek(1) != '/'
}

// plain reads a scalar with no quotes (YAML 1.2 7.3.3).
func (s *scanner) plain(parent int, colons colonRule) {
	// Once a later line has started with a dash, the rest is prose, such as a list of
	// points, in which neither : nor # means anything.
	prose := false
	for {
		start := s.at
		for !isSpace(s.next()) && (prose || !s.endsPlain(colons)) {
			s.at++
		}
		s.texts.WriteString(s.source[start:s.at])

		wordEnd := s.cursor
		breaks := s.skipSpace()
		outdented := breaks > 0 && s.indent() <= parent
		punctuation := !prose && (s.next() == '#' || s.endsPlain(colons))
		if s.ended() || outdented || punctuation {
			s.cursor = wordEnd
			return
		}
		s.fold(wordEnd.at, breaks)
		prose = prose || breaks > 0 && s.next() == '-' && !s.inFlow()
	}
}

// fold writes what the white space just passed stands for (6.5).
func (s *scanner) fold(from, breaks int) {
	switch breaks {
	case 0:
		s.texts.WriteString(s.source[from:s.at])
	case 1:
		s.texts.WriteByte(' ')
	default:
		s.writeBreaks(breaks - 1)
	}
}

func (s *scanner) writeBreaks(n int) {
	for range n {
		s.texts.WriteByte('\n')
	}
}

// quoted reads a scalar in double or single quotes (7.3.1, 7.3.2).
func (s *scanner) quoted() {
	start, quote := s.at, s.next()
	s.at++
	for !s.ended() {
		switch c := s.next(); {
		case c == '\'' && quote == '\'' && s.peek(1) == '\'':
			s.texts.WriteByte(c)
			s.at += 2
		case c == quote:
			s.at++
			return
		case c == '\\' && quote == '"':
			s.escape()
		case isSpace(c):
			from := s.at
			s.fold(from, s.skipSpace())
		default:
			s.texts.WriteByte(c)
			s.at++
		}
	}
	s.invalid(start, "this quote is never closed")
}

var (
	escapes = map[byte]rune{
		'0': 0, 'a': '\a', 'b': '\b', 't': '\t', '\t': '\t', 'n': '\n', 'v': '\v', 'f': '\f', 'r': '\r', 'e': 0x1b,
		' ': ' ', '"': '"', '/': '/', '\\': '\\', 'N': 0x85, '_': 0xa0, 'L': 0x2028, 'P': 0x2029,
	}
	escapeDigits = map[byte]int{'x': 2, 'u': 4, 'U': 8}
)

// escape reads a backslash and what follows it (5.7).
func (s *scanner) escape() {
	if s.peek(1) == '\n' {
		s.at++
		s.writeBreaks(s.skipSpace() - 1)
		return
	}
	start := s.at
	c := s.escaped()
	const firstHigh, firstLow = 0xd800, 0xdc00
	if firstHigh <= c && c < firstLow && s.source[start+1] == 'u' { // JSON's way to write a character past U+FFFF
		var low rune
		if s.next() == '\\' {
			low = s.escaped()
		}
		c = utf16.DecodeRune(c, low)
		if c == utf8.RuneError {
			s.invalid(start, "the second half of this surrogate pair is missing")
		}
	}
	s.texts.WriteRune(c)
}

func (s *scanner) escaped() rune {
	start, letter := s.at, s.peek(1)
	s.at += 2
	if c, ok := escapes[letter]; ok {
		return c
	}
	digits := s.source[s.at:min(s.at+escapeDigits[letter], len(s.source))]
	s.at += len(digits)
	c, err := strconv.ParseUint(digits, 16, 32)
	if err != nil {
		s.invalid(start, `this backslash starts no known escape; write \\ for a backslash`)
	}
	return rune(c)
}

// blockHeader is the first line of a scalar after | or > (8.1.1).
type blockHeader struct {
	folded bool
	chomp  byte // + to keep the line ends after the text, - to drop them, or 0 to keep one
	indent int  // beyond the parent's, or 0 to take that of the first line
}

func (s *scanner) blockHeader() blockHeader {
	h := blockHeader{folded: s.next() == '>'}
	for s.at++; ; s.at++ {
		switch c := s.next(); {
		case h.chomp == 0 && (c == '+' || c == '-'):
			h.chomp = c
		case h.indent == 0 && '1' <= c && c <= '9':
			h.indent = int(c - '0')
		default:
			s.skipBlanks()
			if !s.atLineEnd() {
				s.invalid(s.at, "the text after | or > must start on the next line; put a value that starts with one in quotes")
			}
			s.nextLine()
			return h
		}
	}
}

// block reads a literal or a folded scalar (8.1.2, 8.1.3).
func (s *scanner) block(parent int) {
	h := s.blockHeader()
	indent, known := max(parent, 0)+h.indent, h.indent > 0
	var (
		breaks   int  // since the last line of text
		begun    bool // there has been such a line
		foldable bool // and it may be joined to the next
	)
	for ; !s.ended(); s.nextLine() {
		line := s.restOfLine()
		spaces := len(line) - len(strings.TrimLeft(line, " "))
		if spaces == len(line) && (!known || spaces <= indent) {
			breaks++
			continue
		}
		if !known {
			indent, known = max(spaces, parent+1), true
		}
		if spaces < indent {
			break
		}
		line = line[indent:]
		folds := h.folded && !isSpace(line[0])
		if foldable && folds {
			s.fold(s.at, breaks)
		} else {
			s.writeBreaks(breaks)
		}
		s.texts.WriteString(line)
		breaks, begun, foldable = 1, true, folds
	}
	switch {
	case h.chomp == '+':
		s.writeBreaks(breaks)
	case h.chomp == 0 && begun:
		s.writeBreaks(1)
	}
}
