package textfile

import (
	"cmp"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// parser reads YAML 1.2 into a tree, in one pass and with no tokens. The Go libraries
// keep some hundreds of octets for each value, which is gigabytes for a file within
// the limits. It has no keys after ?, and none that are collections. It ignores tags,
// and the indentation inside quotes and brackets.
type parser struct {
	scanner
	depth   int // collections that are open
	anchors map[string]subtree
	aliased int // the weight of all that aliases stand for
}

// subtree is a value, with what it would cost if its aliases were written out.
type subtree struct {
	index  index
	weight int32 // characters, and nodeWeight for each node
	levels int32
}

// slot is where a value stands.
type slot struct {
	key      index // the nearest key above
	indent   int   // of the key or the dash before it
	afterKey bool
}

func (t *tree) parse() error {
	t.texts.Grow(len(t.source))
	p := parser{scanner: scanner{tree: t, lastEntry: outermost}, anchors: map[string]subtree{}}
	p.skipMarkers()
	for p.next() == '%' && p.at == p.lineStart { // a directive
		p.nextLine()
		p.skipMarkers()
	}
	if p.ended() {
		p.add(record{kind: Null})
		return p.err
	}
	p.value(slot{key: noKey, indent: outermost})
	p.skip()
	if !p.ended() {
		p.misplaced()
	}
	p.skipMarkers()
	if !p.ended() {
		p.fail(p.at, "a second document starts here; the file must hold only one")
	}
	return p.err
}

func (p *parser) skipMarkers() {
	for p.skip(); p.atMarker(); p.skip() {
		p.at += len("---")
	}
}

func (p *parser) misplaced() {
	p.invalid(p.at, "%s cannot follow the value before it; check the indentation and the quotes", text.Quote(p.restOfLine()))
}

// value reads whatever follows a key's colon, a dash or a comma.
func (p *parser) value(in slot) subtree {
	indicator := p.cursor
	// Properties that end a line belong to the whole value. Others belong to what
	// follows them, which may prove to be a mapping's first key.
	var whole properties
	for {
		p.skip()
		if p.absent(in) {
			null := p.addLeaf(leaf{record: record{at: int32(indicator.at), kind: Null}})
			return p.anchor(whole, null)
		}
		start, indent := p.cursor, p.indent()
		own := p.properties()
		if p.atLineEnd() || p.atFlowEnd() {
			whole = p.join(whole, own)
			continue
		}
		besideKey := in.afterKey && start.lineStart == indicator.lineStart && !p.inFlow()
		switch {
		case p.next() == '[':
			return p.anchor(p.join(whole, own), p.flowList(in))
		case p.next() == '{':
			return p.anchor(p.join(whole, own), p.flowMapping(in))
		case p.atIndicator('-') && !p.inFlow() && !besideKey && own.anchor == "":
			return p.anchor(p.join(whole, own), p.blockList(in))
		}
		first := p.leaf(own, in.indent, p.colonsIn(in))
		if !p.atColon() {
			first.properties = p.join(whole, own)
			return p.addLeaf(first)
		}
		if besideKey || p.lineStart != start.lineStart {
			p.notAKey(first, p.at, "a key cannot stand here; check the indentation, or put a value with a colon in quotes")
		}
		return p.anchor(whole, p.blockMapping(in, first, indent))
	}
}

// absent reports whether what comes next belongs to a collection further out.
func (p *parser) absent(in slot) bool {
	switch {
	case p.inFlow():
		return p.atFlowEnd() || p.ended()
	case in.afterKey && p.atIndicator('-'):
		return p.indent() < in.indent // a list may stand level with its key
	}
	return p.indent() <= in.indent
}

func (p *parser) colonsIn(in slot) colonRule {
	switch {
	case p.braces == 0:
		return spacedColon
	case in.afterKey:
		return noColon
	}
	return anyColon
}

// atColon passes blanks, and reports whether a key's colon follows them.
func (p *parser) atColon() bool {
	p.skipBlanks()
	return p.atIndicator(':') || p.inFlow() && p.next() == ':'
}

// notAKey refuses a scalar, and names the cause that is hardest to see.
func (p *parser) notAKey(l leaf, at int, why string) {
	if strings.Contains(p.source[l.at:p.at], ":\u00a0") {
		p.fail(int(l.at), "a no-break space follows a colon; replace it with a plain space")
	}
	p.invalid(at, "%s", why)
}

// properties are the anchor and the tag that may come before a value (YAML 1.2 6.9).
type properties struct{ anchor, tag string }

func (p *parser) properties() (all properties) {
	for {
		switch p.next() {
		case '&':
			all = p.join(all, properties{anchor: p.name()})
		case '!':
			start := p.at
			for !isSpace(p.next()) && !p.atFlowEnd() {
				p.at++
			}
			all = p.join(all, properties{tag: p.source[start:p.at]})
		default:
			return all
		}
		p.skipBlanks()
	}
}

func (p *parser) join(a, b properties) properties {
	if a.anchor != "" && b.anchor != "" || a.tag != "" && b.tag != "" {
		p.fail(p.at, "a value can have only one tag and one anchor")
	}
	return properties{anchor: cmp.Or(a.anchor, b.anchor), tag: cmp.Or(a.tag, b.tag)}
}

// name reads the & of an anchor or the * of an alias, and returns the name after it.
func (p *parser) name() string {
	sign := p.at
	p.at++
	p.skipBlanks()
	start := p.at
	for !isSpace(p.next()) && !p.atFlowIndicator() {
		p.at++
	}
	name := p.source[start:p.at]
	if name == "" {
		p.invalid(sign, "a name must follow %c; put a value that starts with it in quotes", p.source[sign])
	}
	return name
}

func (p *parser) anchor(of properties, value subtree) subtree {
	if of.anchor != "" {
		p.anchors[of.anchor] = value
	}
	return value
}

// leaf is a scalar or an alias that has been read but is not yet in the tree. If it
// proves to be a first key, its mapping has to go in before it.
type leaf struct {
	record
	properties
	plain  bool
	target string // an alias's name
}

func (p *parser) leaf(with properties, parent int, colons colonRule) leaf {
	l := leaf{properties: with}
	if p.next() == '*' {
		l.record = record{at: int32(p.at), alias: true}
		l.target = p.name()
	} else {
		l.record, l.plain = p.scalar(parent, colons)
	}
	return l
}

func (p *parser) addLeaf(l leaf) subtree {
	if l.alias {
		return p.anchor(l.properties, p.addAlias(l))
	}
	i := p.add(l.record)
	text := p.text(i)
	if l.plain {
		switch text {
		case "<<":
			p.record(i).merge = true
		case "~", "null", "Null", "NULL":
			if l.tag == "" || strings.HasPrefix(l.tag, "!!") {
				p.record(i).kind, text = Null, ""
			}
		}
	}
	return p.anchor(l.properties, subtree{index: i, weight: nodeWeight + int32(len(text))})
}

func (p *parser) addAlias(l leaf) subtree {
	target, known := p.anchors[l.target]
	p.aliased += int(target.weight)
	switch at := int(l.at); {
	case !known:
		p.fail(at, "no value before this alias has the anchor %s", text.Quote(l.target))
	case p.aliased > MaxYAML:
		p.fail(at, "aliases stand for more than the limit of %d MiB", MaxYAML>>20)
	case p.depth+int(target.levels) > maxDepth:
		p.fail(at, "%w", errDeep)
	}
	l.link = target.index
	p.add(l.record)
	return target
}
