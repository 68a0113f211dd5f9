package ghdl

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// vhdlName returns a dumped name, such as \request.\valid, as the user wrote it.
func vhdlName(dumped string) string {
	var parts []string
	for rest := dumped; rest != ""; {
		rest = strings.TrimPrefix(rest, `\`) // the mark of a user's name
		length := strings.IndexByte(rest+".", '.')
		if strings.HasPrefix(rest, `\`) {
			length = quotedLength(rest)
		}
		parts = append(parts, rest[:length])
		rest = strings.TrimPrefix(rest[length:], ".")
	}
	return strings.Join(parts, ".")
}

// scope holds the Verilog names that are taken in one module, or among the modules.
type scope map[string]int // the number of times that each was asked for

var notAlphanumeric = regexp.MustCompile(`[^a-zA-Z0-9]+`)

// claim returns a new Verilog name that is like a VHDL one. It never starts with an
// underscore, which leaves those names for nets that have none in the VHDL.
func (s scope) claim(name string) string {
	plain := strings.Trim(notAlphanumeric.ReplaceAllString(name, "_"), "_")
	if plain == "" || plain[0] <= '9' {
		plain = "n" + plain
	}
	if verilate.IsKeyword(plain) || slices.Contains(verilatorWords, plain) {
		plain += "_"
	}
	unique := plain
	for s[unique] > 0 {
		s[plain]++
		unique = fmt.Sprintf("%s_%d", strings.TrimSuffix(plain, "_"), s[plain])
	}
	s[unique]++
	return unique
}

// quote returns text as a Verilog string that a format prints as it is.
func quote(text string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		switch {
		case c == '%':
			b.WriteString("%%")
		case c < ' ' || c > '~' || c == '"' || c == '\\' || c == '`':
			fmt.Fprintf(&b, `\%03o`, c)
		default:
			b.WriteByte(c)
		}
	}
	return `"` + b.String() + `"`
}

// verilatorWords are those that Verilator keeps, beside the keywords.
var verilatorWords = []string{"mailbox", "process", "randomize", "semaphore", "std", "TOP"}
