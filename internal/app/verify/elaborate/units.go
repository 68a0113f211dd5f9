package elaborate

import "slices"

// A unit is a module or an interface, as far as its text tells without elaboration.
type unit struct {
	name        string
	isInterface bool
	paramList   tokens // what is inside #( )
	portList    tokens // what is inside ( )
	body        tokens
}

var unitEnds = map[string]string{"module": "endmodule", "macromodule": "endmodule", "interface": "endinterface"}

// findUnits returns the units of a preprocessed source by name. As in Verilator, the first
// of a name counts.
func findUnits(source string) map[string]*unit {
	units := map[string]*unit{}
	var previous token
	for rest := tokenize(source); len(rest) > 0; {
		keyword := rest[0]
		rest = rest[1:]
		end := unitEnds[keyword.text]
		onlyMentioned := previous.text == "virtual" || previous.text == "extern"
		previous = keyword
		if rest.at(0).text == "automatic" || rest.at(0).text == "static" {
			rest = rest[1:]
		}
		if end == "" || onlyMentioned || rest.at(0).name() == "" || rest[0].text == "class" {
			continue
		}
		u := &unit{name: rest[0].name(), isInterface: keyword.text == "interface"}
		u.body, rest = rest[1:].cut(end)
		u.takeHeader()
		if units[u.name] == nil {
			units[u.name] = u
		}
	}
	return units
}

// takeHeader takes the header off the body (IEEE 1800-2017 23.2.1 and 25.3).
func (u *unit) takeHeader() {
	for u.body.at(0).text == "import" {
		_, u.body = u.body.cut(";")
	}
	var header tokens
	header, u.body = u.body.cut(";")
	if header.at(0).text == "#" && len(header) > 1 {
		u.paramList, header = header[1].inside, header[2:]
	}
	u.portList = header.at(0).inside
}

var (
	// scopeEnds close what has declarations of its own.
	scopeEnds = map[string]string{
		"function": "endfunction", "task": "endtask", "class": "endclass", "clocking": "endclocking", "covergroup": "endgroup",
		"property": "endproperty", "sequence": "endsequence", "specify": "endspecify", "checker": "endchecker",
	}
	blockStarts = setOf("begin case casex casez")
	blockEnds   = setOf("end endcase")
	fillers     = setOf("generate endgenerate join join_any join_none default global")
)

// statements returns those that are directly in the unit, without their semicolons.
func (u *unit) statements() (statements []tokens) {
	for rest := u.body; len(rest) > 0; {
		first := rest[0].text
		namesClocking := first == "clocking" && rest.at(2).text == ";" // as in "default clocking c;"
		switch {
		case fillers[first]:
			rest = rest[1:]
		case first == ":": // the label after an end
			rest = rest[min(2, len(rest)):]
		case scopeEnds[first] != "" && !namesClocking:
			_, rest = rest.cut(scopeEnds[first])
		default:
			length := statementLength(rest)
			statements = append(statements, rest[:length])
			rest = rest[min(length+1, len(rest)):]
		}
	}
	return statements
}

// statementLength counts up to the semicolon or the end that closes the first statement.
func statementLength(ts tokens) int {
	depth := 0
	for i, t := range ts {
		switch {
		case blockStarts[t.text]:
			depth++
		case blockEnds[t.text]:
			depth--
		}
		if depth <= 0 && (t.text == ";" || blockEnds[t.text]) {
			return i
		}
	}
	return len(ts)
}

// An instance is a use of a module, an interface or an entity.
type instance struct {
	of        string
	hasParams bool
}

// foreignInstances returns those under a unit that are of no unit in the source.
func (u *unit) foreignInstances(units map[string]*unit) (foreign []instance) {
	for reached, i := []*unit{u}, 0; i < len(reached); i++ {
		body := reached[i].body
		for j, t := range body {
			hasParams := body.at(j+1).text == "#"
			isNamed := body.at(j+1).isIdentifier() && (body.at(j+2).text == "(" || body.at(j+2).text == "[")
			child := units[t.name()]
			switch {
			case !t.isIdentifier() || !hasParams && !isNamed:
			case child == nil:
				foreign = append(foreign, instance{of: t.name(), hasParams: hasParams && len(body.at(j+2).inside) > 0})
			case !slices.Contains(reached, child):
				reached = append(reached, child)
			}
		}
	}
	return foreign
}
