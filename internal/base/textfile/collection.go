package textfile

import "github.com/perigee-hdl/perigee/internal/base/text"

// open starts a list or a mapping whose place in the source is at.
func (p *parser) open(kind Kind, at int) subtree {
	p.depth++
	if p.depth > maxDepth {
		p.fail(p.at, "%w", errDeep)
	}
	return subtree{index: p.add(record{at: int32(at), kind: kind}), weight: nodeWeight, levels: 1}
}

func (p *parser) close(collection subtree) subtree {
	p.depth--
	p.record(collection.index).link = p.count
	return collection
}

func (s *subtree) hold(child subtree) {
	s.weight += child.weight
	s.levels = max(s.levels, child.levels+1)
}

// blockList reads items that each follow a dash (YAML 1.2 8.2.1).
func (p *parser) blockList(in slot) subtree {
	indent := p.indent()
	list := p.open(List, p.at)
	for p.indent() == indent && p.atIndicator('-') {
		p.at++
		p.lastEntry = indent
		list.hold(p.value(slot{key: in.key, indent: indent}))
		p.skip()
	}
	return p.close(list)
}

// blockMapping reads keys that stand one under another (8.2.2), from the colon after
// the first. A pair inside brackets, as in [a: 1], is read here too.
func (p *parser) blockMapping(in slot, key leaf, indent int) subtree {
	mapping, seen := p.open(Map, int(key.at)), map[string]bool{}
	for {
		p.lastEntry = indent
		p.entry(&mapping, seen, key, slot{key: in.key, indent: indent})
		p.skip()
		if p.indent() != indent || p.atFlowEnd() {
			return p.close(mapping)
		}
		line := p.lineStart
		key = p.leaf(p.properties(), indent, p.colonsIn(slot{}))
		if !p.atColon() || p.lineStart != line {
			p.notAKey(key, int(key.at), "expected key: value, with a space after the colon")
		}
	}
}

// flowList reads items in brackets (7.4.1).
func (p *parser) flowList(in slot) subtree {
	start := p.at
	list := p.open(List, start)
	p.brackets++
	p.take('[')
	for p.beforeEntry(start, ']') {
		list.hold(p.value(slot{key: in.key, indent: outermost}))
		p.afterEntry(']')
	}
	p.brackets--
	return p.close(list)
}

// flowMapping reads keys and values in braces (7.4.2).
func (p *parser) flowMapping(in slot) subtree {
	start := p.at
	mapping, seen := p.open(Map, start), map[string]bool{}
	p.braces++
	p.take('{')
	p.skip()
	p.take(',') // for those who start every line with its comma
	for p.beforeEntry(start, '}') {
		indent := p.indent()
		with := p.properties()
		p.skip()
		key := p.leaf(with, outermost, anyColon)
		written := p.source[key.at:p.at]
		p.skip()
		if p.next() != ':' {
			p.fail(p.at, "%s has no value; write key: value, with a space after the colon", text.Quote(written))
		}
		p.entry(&mapping, seen, key, slot{key: in.key, indent: indent})
		p.afterEntry('}')
	}
	p.braces--
	return p.close(mapping)
}

// beforeEntry reports whether the collection that opened at start has another entry.
// If it has not, its closer is passed.
func (p *parser) beforeEntry(start int, closer byte) bool {
	p.skip()
	switch {
	case p.take(closer):
		return false
	case p.ended():
		p.invalid(start, "no %q closes what opens here", closer)
	case p.atFlowEnd():
		p.invalid(p.at, "expected a value or %q, found %q", closer, p.next())
	}
	return p.err == nil
}

func (p *parser) afterEntry(closer byte) {
	p.skip()
	if !p.take(',') && p.next() != closer && !p.ended() {
		p.invalid(p.at, "expected ',' or %q before %s", closer, text.Quote(p.restOfLine()))
	}
}

// entry adds a key, and the value after the colon that is next, to a mapping.
func (p *parser) entry(mapping *subtree, seen map[string]bool, written leaf, in slot) {
	key := p.addLeaf(written)
	if p.err != nil {
		return
	}
	p.checkKey(&Node{p.tree, key.index, in.key}, seen)
	p.take(':')
	value := p.value(slot{key: key.index, indent: in.indent, afterKey: true})
	mapping.hold(key)
	mapping.hold(value)
	if p.err != nil || !p.record(key.index).merge {
		return
	}
	for other := range p.merged(value.index) {
		if err := (&Node{p.tree, other, key.index}).expect(Map); err != nil {
			p.keep(err)
			return
		}
	}
}

func (p *parser) checkKey(key *Node, seen map[string]bool) {
	name, err := key.Text()
	switch {
	case err != nil:
		p.keep(err)
	case seen[name]:
		p.keep(key.Errorf("the key %s appears twice", text.Quote(name)))
	case len(seen) == maxKeys:
		p.fail(p.at, "more than the limit of %d keys in one mapping", maxKeys)
	case p.count > maxNodes:
		p.fail(p.at, "more than the limit of %d keys and values for YAML", maxNodes)
	default:
		seen[name] = true
	}
}
