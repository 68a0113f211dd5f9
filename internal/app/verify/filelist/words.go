package filelist

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A word is one argument, without its quotes.
type word struct {
	line  int
	parts []string // parted at each plus sign that is not in quotes
}

func (w word) String() string { return strings.Join(w.parts, "+") }

// split returns the words of a list, or an error and its line. A comment starts only
// where a word could, so that a//b stays a path.
func split(s string) (words []word, line int, _ error) {
	for line = 1; s != ""; {
		c, n := utf8.DecodeRuneInString(s)
		switch {
		case unicode.IsSpace(c):
		case strings.HasPrefix(s, "\\\n"): // a continued line
		case c == '#' || strings.HasPrefix(s, "//"):
			comment, _, _ := strings.Cut(s, "\n")
			n = len(comment)
		case strings.HasPrefix(s, "/*"):
			comment, _, closed := strings.Cut(s[2:], "*/")
			if !closed {
				return nil, line, errors.New("the comment has no closing */")
			}
			n = len(comment) + len("/**/")
		default:
			w := word{line: line}
			var err error
			if w.parts, n, err = scanWord(s); err != nil {
				return nil, line, err
			}
			words = append(words, w)
		}
		line, s = line+strings.Count(s[:n], "\n"), s[n:]
	}
	return words, 0, nil
}

// scanWord reads the n octets of the word that s starts with. Only double quotes
// group, since a single one is part of a Verilog number.
func scanWord(s string) (parts []string, n int, _ error) {
	var part strings.Builder
	quoted := false
	for n < len(s) {
		c, size := utf8.DecodeRuneInString(s[n:])
		if c == '\n' || !quoted && unicode.IsSpace(c) {
			break
		}
		switch {
		case c == 0 || c == utf8.RuneError && size == 1:
			return nil, 0, fmt.Errorf("octet 0x%02x is not text in UTF-8; save the file as UTF-8", s[n])
		case strings.HasPrefix(s[n:], `\"`), strings.HasPrefix(s[n:], `\ `):
			part.WriteByte(s[n+1])
			size = 2
		case c == '"':
			quoted = !quoted
		case c == '+' && !quoted:
			parts = append(parts, part.String())
			part.Reset()
		default:
			part.WriteRune(c)
		}
		n += size
	}
	if quoted {
		return nil, 0, errors.New("a quote is not closed on its line")
	}
	return append(parts, part.String()), n, nil
}

var variable = regexp.MustCompile(`\$(?:\{\w+\}|\(\w+\)|\w+)`)

// expand puts in the values of $NAME, ${NAME} and $(NAME), and does not look at them
// again. It leaves a variable that is not set as it is, and names it.
func expand(s string) (expanded, unset string) {
	expanded = variable.ReplaceAllStringFunc(s, func(v string) string {
		name := strings.Trim(v, "${}()")
		value, ok := os.LookupEnv(name)
		if !ok {
			unset, value = name, v
		}
		return value
	})
	return expanded, unset
}
