package ghdl

import (
	"regexp"
	"slices"
	"strings"
)

// token is a word, literal or delimiter of VHDL.
type token struct {
	text   string
	key    string // what to compare: the text, in lower case where case means nothing
	offset int
}

func (t token) end() int { return t.offset + len(t.text) }

func (t token) isString() bool { return strings.HasPrefix(t.text, `"`) }

// fold returns the form in which two spellings of one name are equal.
func fold(name string) string {
	if strings.HasPrefix(name, `\`) {
		return name
	}
	return strings.ToLower(name)
}

func isWordOctet(c byte) bool {
	const firstLatin1Letter = 0xc0
	isLetter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c >= firstLatin1Letter
	return isLetter || '0' <= c && c <= '9' || c == '_'
}

// pragma matches the comments between which GHDL's synthesis reads nothing.
var pragma = regexp.MustCompile(`(?i)^--\s*(?:pragma|synthesis|synopsys)\s+(?:translate|synthesis)[_ ](on|off)\b`)

// scan returns the tokens that synthesis sees. It takes any text, and leaves it
// to GHDL to find fault.
func scan(text string) (tokens []token) {
	hidden := false
	var previous token
	for offset := 0; offset < len(text); {
		if text[offset] <= ' ' {
			offset++
			continue
		}
		word := text[offset : offset+tokenLength(text[offset:], previous)]
		t := token{text: word, key: fold(word), offset: offset}
		offset = t.end()
		if strings.HasPrefix(word, "--") || strings.HasPrefix(word, "/*") {
			match := pragma.FindStringSubmatch(word)
			if match != nil {
				hidden = strings.EqualFold(match[1], "off")
			}
			continue
		}
		previous = t
		if !hidden {
			tokens = append(tokens, t)
		}
	}
	return tokens
}

func tokenLength(text string, previous token) int {
	const characterLength = len("'0'")
	switch {
	case strings.HasPrefix(text, "--"):
		comment, _, _ := strings.Cut(text, "\n")
		return len(comment)
	case strings.HasPrefix(text, "/*"):
		_, rest, _ := strings.Cut(text[len("/*"):], "*/")
		return len(text) - len(rest)
	case strings.HasPrefix(text, ":="):
		return len(":=")
	case text[0] == '"' || text[0] == '\\':
		return quotedLength(text)
	case text[0] == '\'' && len(text) >= characterLength && text[2] == '\'':
		isQualifier := text[1] == '(' && isName(previous) // as in std_logic'('1')
		if !isQualifier {
			return characterLength
		}
	}
	length := 0
	for length < len(text) && isWordOctet(text[length]) {
		length++
	}
	return max(length, 1)
}

// isName tells a name from a delimiter, and from the words that a literal may follow.
func isName(t token) bool {
	beforeLiteral := []string{"when", "else", "return", "to", "downto", "is", "range", "in", "case", "select"}
	if t.text == "" || slices.Contains(beforeLiteral, t.key) {
		return false
	}
	return isWordOctet(t.text[0]) || t.text[0] == '\\'
}

// quotedLength measures a string or an extended identifier, in which a doubled
// quote stands for one. One that is not closed ends with its line.
func quotedLength(text string) int {
	quote := text[0]
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] == '\n':
			return i
		case text[i] != quote:
		case i+1 < len(text) && text[i+1] == quote:
			i++
		default:
			return i + 1
		}
	}
	return len(text)
}

// cut parts the tokens at the first of the keys that is outside parentheses, or
// at a parenthesis that closes none. That token starts the rest.
func cut(tokens []token, keys ...string) (before, rest []token) {
	depth := 0
	for i, t := range tokens {
		if depth == 0 && (t.key == ")" || slices.Contains(keys, t.key)) {
			return tokens[:i], tokens[i:]
		}
		switch t.key {
		case "(":
			depth++
		case ")":
			depth--
		}
	}
	return tokens, nil
}

// startsWith reports whether the tokens start with the keys. An empty key is any token.
func startsWith(tokens []token, keys ...string) bool {
	if len(tokens) < len(keys) {
		return false
	}
	return slices.EqualFunc(tokens[:len(keys)], keys, func(t token, key string) bool { return key == "" || key == t.key })
}

// spell returns the tokens on one line, without the comments among them.
func spell(tokens []token) string {
	var b strings.Builder
	for i, t := range tokens {
		if i > 0 && tokens[i-1].end() < t.offset {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
	}
	return b.String()
}
