package guess

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const (
	commentColumn = 36
	pageWidth     = 110
)

// A page is YAML with comments. A line that starts with "# " and a key is one that the user
// may uncomment. Prose starts with a capital, or is indented after the "#".
type page struct {
	text  bytes.Buffer
	depth int
	off   bool // every line is commented out
}

// set writes a key. Its value is YAML already.
func (p *page) set(key string, value any, comment string) { p.line(p.off, key, value, comment) }

// offer writes a key that is commented out, unless it is thought to apply.
func (p *page) offer(applies bool, key string, value any, comment string) {
	p.line(p.off || !applies, key, value, comment)
}

// port writes a key that names a port, if there is one.
func (p *page) port(key string, named *port, comment string) {
	if named != nil {
		p.set(key, scalar(named.written()), comment)
	}
}

// section writes a mapping, whose keys the function writes. One with no keys is left out.
func (p *page) section(key, comment string, keys func()) {
	start := p.text.Len()
	p.set(key, "", comment)
	headed := p.text.Len()
	p.depth++
	keys()
	p.depth--
	if p.text.Len() == headed {
		p.text.Truncate(start)
	}
}

func (p *page) line(off bool, key string, value any, comment string) {
	line := strings.Repeat("  ", p.depth)
	if off {
		line += "# "
	}
	line += strings.TrimSpace(fmt.Sprintf("%s: %v", key, value))
	if comment != "" {
		line = fmt.Sprintf("%-*s  # %s", commentColumn-2, line, comment)
	}
	p.text.WriteString(line + "\n")
}

var unprintable = regexp.MustCompile(`[^ -~]`)

// say writes lines of prose.
func (p *page) say(lines ...string) {
	for _, line := range lines {
		line = unprintable.ReplaceAllString(line, "?")
		p.text.WriteString(strings.TrimRight("# "+line, " ") + "\n")
	}
}

// list writes items, as many to a line as fit.
func (p *page) list(items []string) {
	line := " "
	for i, item := range items {
		if i > 0 && len(line)+len(item) > pageWidth {
			p.say(line)
			line = " "
		}
		line += " " + item
		if i < len(items)-1 {
			line += ","
		}
	}
	p.say(line)
}

func (p *page) gap() { p.text.WriteString("\n") }

var (
	plainScalar = regexp.MustCompile(`^\w[\w.$']*$`)
	nullScalar  = regexp.MustCompile(`(?i)^null$`)
	plainName   = regexp.MustCompile(`^[\w.$]+$`)
)

// scalar returns text as YAML must write it. Go's escapes for UTF-8 are all YAML's too.
func scalar(s string) string {
	if plainScalar.MatchString(s) && !nullScalar.MatchString(s) {
		return s
	}
	return strconv.QuoteToASCII(s)
}

// harmless returns a name that cannot end a comment, or move a terminal's cursor.
func harmless(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return strconv.QuoteToASCII(name)
}
