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
	subtypes map[string][]token // what each subtype is declared as
	analysed map[string]*source // files of other libraries, by path, read when needed
}

var basicName = regexp.MustCompile(`^[a-zA-Z](_?[a-zA-Z0-9])*$`)

func readDesign(files []File) (*design, error) {
	if len(files) == 0 {
		return nil, errors.New("there is no VHDL file to read")
	}
	d := &design{subtypes: map[string][]token{}, analysed: map[string]*source{}}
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
		d.add(s)
	}
	return d, d.checkUnique()
}

func (d *design) add(s *source) {
	d.sources = append(d.sources, s)
	d.units = append(d.units, s.units()...)
	for i := range s.tokens {
		if startsWith(s.tokens[i:], "subtype", "", "is") {
			d.subtypes[s.tokens[i+1].key], _ = cut(s.tokens[i+3:], ";")
		}
	}
}

// checkUnique refuses a name that two files declare, since GHDL would take the later.
func (d *design) checkUnique() error {
	first := map[string]unit{}
	for _, u := range d.units {
		if !u.isPrimary() {
			continue
		}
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
		entities := d.named(t.unit.source.Library, t.unit.of)
		if len(entities) == 0 {
			return top{}, t.unit.place().errorf("the VHDL files have no entity %s for this configuration", t.unit.of)
		}
		t.entity = entities[0]
	}
	return t, nil
}

func (d *design) named(library, name string) (found []unit) {
	for _, u := range d.units {
		switch {
		case u.kind != "entity" && u.kind != "configuration" || u.name.key != name:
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

// sourceAt returns a user's file, or one of a library that GHDL has analysed.
func (d *design) sourceAt(path string) *source {
	for _, s := range d.sources {
		if s.Path == path {
			return s
		}
	}
	s, found := d.analysed[path]
	if !found {
		s, _ = readSource(File{Path: path}) // nil says that it failed
		d.analysed[path] = s
	}
	return s
}

// tokensAt returns a file's tokens from a place on, or none if it cannot be read.
func (d *design) tokensAt(p place) []token {
	s := d.sourceAt(p.path)
	if s == nil {
		return nil
	}
	return s.from(s.lineStart(p.line) + p.column - 1)
}
