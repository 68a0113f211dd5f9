package ghdl

// unit is a design unit.
type unit struct {
	kind   string // entity, architecture, package, body, configuration or context
	name   token
	of     string // the entity of an architecture or a configuration, or the package of a body
	source *source
	whole  []token // with the clauses before it
	body   []token // what follows "is"
}

func (u unit) place() place { return u.source.placeOf(u.name.offset) }

func (u unit) isPrimary() bool { return u.kind != "architecture" && u.kind != "body" }

func (u unit) fullName() string {
	if u.source.Library == workLibrary {
		return u.name.text
	}
	return u.source.Library + "." + u.name.text
}

// units goes by each unit's first words, and gives it all up to the next one's clauses.
func (s *source) units() (units []unit) {
	const none = -1
	var starts, bodies []int
	clauses := none // the start of the run of library, use and context clauses that ends here
	for i, t := range s.tokens {
		if i > 0 && s.tokens[i-1].key != ";" {
			continue
		}
		if clauses == none {
			clauses = i
		}
		u, headLength := unitAt(s.tokens[i:])
		if headLength > 0 {
			u.source = s
			units, starts, bodies = append(units, u), append(starts, clauses), append(bodies, i+headLength)
		}
		if headLength > 0 || t.key != "library" && t.key != "use" && t.key != "context" {
			clauses = none
		}
	}
	starts = append(starts, len(s.tokens))
	for i := range units {
		end := max(starts[i+1], bodies[i])
		units[i].whole, units[i].body = s.tokens[starts[i]:end], s.tokens[bodies[i]:end]
	}
	return units
}

// unitAt returns the unit that the tokens start, and their number up to its "is".
// That is zero if they start none.
func unitAt(tokens []token) (u unit, headLength int) {
	switch {
	case startsWith(tokens, "package", "", "is", "new"):
	case startsWith(tokens, "entity", "", "is"), startsWith(tokens, "package", "", "is"), startsWith(tokens, "context", "", "is"):
		return unit{kind: tokens[0].key, name: tokens[1]}, 3
	case startsWith(tokens, "package", "body", "", "is"):
		return unit{kind: "body", name: tokens[2], of: tokens[2].key}, 4
	case startsWith(tokens, "architecture", "", "of", ""), startsWith(tokens, "configuration", "", "of", ""):
		head, rest := cut(tokens, "is", ";")
		if startsWith(rest, "is") && len(head) > 3 {
			return unit{kind: tokens[0].key, name: tokens[1], of: head[len(head)-1].key}, len(head) + 1
		}
	}
	return unit{}, 0
}
