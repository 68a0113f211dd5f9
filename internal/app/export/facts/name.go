package facts

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// textMark goes before a name that a spreadsheet would not take for text. A name that
// starts with it gets another, so that removing one always gives the name back.
const textMark = "'"

// asText returns the cell for a vector's name.
func asText(name string) string {
	name = strings.ToValidUTF8(name, string(unicode.ReplacementChar))
	// Some spreadsheets read full-width digits and signs as the ordinary ones.
	seen := strings.ToLower(width.Fold.String(name))
	if strings.HasPrefix(name, textMark) || looksLikeFormula(seen) || looksLikeValue(seen) {
		return textMark + name
	}
	return name
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) }

// looksLikeFormula also covers error values, such as #N/A.
func looksLikeFormula(name string) bool {
	visible := strings.TrimLeftFunc(name, isBlank)
	blanks := name[:len(name)-len(visible)]
	return strings.ContainsAny(blanks, "\t\r") || strings.IndexAny(visible, "=+-@#") == 0
}

// looksLikeValue reports whether a name is a boolean, or has digits and no word that would
// stop it from being a number, a date or a time.
func looksLikeValue(name string) bool {
	visible := strings.TrimFunc(name, isBlank)
	if visible == "true" || visible == "false" {
		return true
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) })
	return strings.ContainsFunc(name, unicode.IsDigit) && !slices.ContainsFunc(words, isPlainWord)
}

var (
	// valueWords are the exponent, the parts of a time, the endings of ordinals, and currencies.
	valueWords = strings.Fields("e  t z a p am pm  st nd rd th  usd eur gbp")

	calendarWords = strings.Fields(`
		january february march april may june july august september october november december
		monday tuesday wednesday thursday friday saturday sunday`)
)

func isPlainWord(word string) bool {
	const shortestAbbreviation = 3
	abbreviates := func(whole string) bool {
		return len(word) >= shortestAbbreviation && strings.HasPrefix(whole, word)
	}
	return !slices.Contains(valueWords, word) && !slices.ContainsFunc(calendarWords, abbreviates)
}
