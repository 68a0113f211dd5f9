package ghdl

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

const workLibrary = "work"

// design is the user's files, and the units that they declare.
type design struct {
	sources  []*source
	units    []unit
	analysed map[string]*source // files of other libraries, by path, read when needed
}

// unit is an entity, a package or a configuration.
type unit struct {
	kind   string
	name   token
	source *source
	body   []token // all that follows "is"
	entity string  // the one that a configuration is of
}

func (u unit) place() place { return u.source.placeOf(u.name.offset) }

func (u unit) fullName() string {
	if u.source.Library == workLibrary {
		return u.name.text
	}
	return u.source.Library + "." + u.name.text
}

var basicName = regexp.MustCompile(`^[a-zA-Z](_?[a-zA-Z0-9])*$`)

func readDesign(files []File) (*design, error) {
	if len(files) == 0 {
		return nil, errors.New("there is no VHDL file to read")
	}
	d := &design{analysed: map[string]*source{}}
	seen := map[File]bool{}
	for _, f := range files {
		f.Library = fold(cmp.Or(f.Library, workLibrary))
		if !basicName.MatchString(f.Library) {
			return nil, fmt.Errorf("%s: %s cannot be the name of a VHDL library", f.Path, text.Quote(f.Library))
		}
		absolute, err := filepath.Abs(f.Path)
		if err != nil {
			return nil, err
		}
		if seen[File{absolute, f.Library}] {
			continue
		}
		seen[File{absolute, f.Library}] = true
		s, err := readSource(f)
		if err != nil {
			return nil, err
		}
		d.sources = append(d.sources, s)
		d.units = append(d.units, s.units()...)
	}
	return d, d.checkUnique()
}

func (s *source) units() (units []unit) {
	for i, t := range s.tokens {
		rest := s.tokens[i:]
		switch {
		case i > 0 && s.tokens[i-1].key != ";": // as in "attribute a of e: entity is"
		case startsWith(rest, "entity", "", "is"), startsWith(rest, "package", "", "is") && !startsWith(rest[3:], "new"):
			units = append(units, unit{kind: t.key, name: rest[1], source: s, body: rest[3:]})
		case startsWith(rest, "configuration", "", "of", ""):
			entity, _ := cut(rest[2:], "is", ";")
			units = append(units, unit{kind: t.key, name: rest[1], source: s, entity: entity[len(entity)-1].key})
		}
	}
	return units
}

// checkUnique refuses a name that two files declare, since GHDL would take the later.
func (d *design) checkUnique() error {
	first := map[string]unit{}
	for _, u := range d.units {
		name := u.source.Library + "." + u.name.key
		other, found := first[name]
		if found && other.source != u.source {
			return u.place().errorf("%s %s is also declared at %v; give only one of the two files", u.kind, u.name.text, other.place())
		}
		first[name] = u
	}
	return nil
}

// top is what GHDL elaborates.
type top struct {
	unit         unit // an entity or a configuration
	entity       unit
	architecture string // or empty for the latest
}

var topPattern = regexp.MustCompile(`^(?:(\w+)\.)?(\w+|\\.*\\)(?:\((\w+)\))?$`)

// findTop takes a name with no library from work, or else from the one library that has it.
func (d *design) findTop(name string) (top, error) {
	var found []unit
	match := topPattern.FindStringSubmatch(strings.TrimSpace(name))
	if match != nil {
		found = d.named(fold(match[1]), fold(match[2]))
	}
	if len(found) == 0 {
		return top{}, fmt.Errorf("the VHDL files have no entity %s; %s", text.Quote(name), d.listEntities())
	}
	if len(found) > 1 {
		return top{}, fmt.Errorf("the top could be %s or %s; name it with its library", found[0].fullName(), found[1].fullName())
	}
	t := top{unit: found[0], entity: found[0], architecture: match[3]}
	if t.unit.kind == "configuration" {
		entities := d.named(t.unit.source.Library, t.unit.entity)
		if len(entities) == 0 {
			return top{}, t.unit.place().errorf("the VHDL files have no entity %s for this configuration", t.unit.entity)
		}
		t.entity = entities[0]
	}
	return t, nil
}

func (d *design) named(library, name string) (found []unit) {
	for _, u := range d.units {
		switch {
		case u.kind == "package" || u.name.key != name:
		case u.source.Library == cmp.Or(library, workLibrary):
			return []unit{u}
		case library == "":
			found = append(found, u)
		}
	}
	return found
}

func (d *design) listEntities() string {
	const maxListed = 20
	var names []string
	for _, u := range d.units {
		if u.kind == "entity" {
			names = append(names, u.fullName())
		}
	}
	if len(names) == 0 {
		return "they declare none"
	}
	slices.Sort(names)
	if len(names) > maxListed {
		names = append(names[:maxListed], fmt.Sprintf("and %d more", len(names)-maxListed))
	}
	return "they have " + strings.Join(names, ", ")
}
