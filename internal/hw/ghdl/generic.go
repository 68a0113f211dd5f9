package ghdl

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// setGenerics makes each value the default in the copy of the entity, where GHDL
// checks it as it does any VHDL. Its own -g pads a short vector with X, and
// crashes on a value that it cannot read.
func (d *design) setGenerics(entity unit, settings []string) error {
	declarations := entity.generics()
	declared := map[string]bool{}
	for _, g := range declarations {
		for _, name := range g.names {
			declared[name.key] = true
		}
	}
	values := map[string]string{}
	var unknown []string
	for _, setting := range settings {
		name, value, found := strings.Cut(setting, "=")
		name = strings.TrimSpace(name)
		if !found || name == "" {
			return fmt.Errorf("a generic is set by NAME=VALUE, and not by %s", text.Quote(setting))
		}
		if !declared[fold(name)] {
			unknown = append(unknown, name)
		}
		values[fold(name)] = value
	}
	if len(unknown) > 0 {
		return &NoGenericsError{Names: unknown}
	}
	for _, g := range declarations {
		err := d.redeclare(entity.source, g, values)
		if err != nil {
			return err
		}
	}
	return nil
}

// redeclare gives each name of a declaration its own subtype and default.
func (d *design) redeclare(s *source, g declaration, values map[string]string) error {
	for i, name := range g.names {
		at := s.placeOf(name.offset)
		value, isSet := values[name.key]
		if !isSet && len(g.byDefault) == 0 {
			return at.errorf("the generic %s (%s) has no value; give it one with -G %[1]s=VALUE", name.text, spell(g.subtype))
		}
		add := insertion{text: " " + spell(g.byDefault)}
		if isSet {
			literal := d.literal(value, g.subtype)
			if !isExpression(literal) {
				return at.errorf("%s is not a VHDL value for the generic %s", text.Quote(value), name.text)
			}
			add = insertion{text: " := " + literal, setting: name.text + "=" + value}
		}
		switch {
		case i < len(g.commas):
			add.offset = name.end()
			add.text = " : " + spell(g.subtype) + add.text + ";"
			s.blanked = append(s.blanked, g.commas[i])
			s.insert(add)
		case isSet:
			add.offset = g.subtype[len(g.subtype)-1].end()
			s.blanked = append(s.blanked, g.byDefault...)
			s.insert(add)
		}
	}
	return nil
}

// isExpression reports whether a value would stay inside its declaration.
func isExpression(value string) bool {
	if strings.TrimSpace(value) == "" || strings.ContainsFunc(value, func(r rune) bool { return r < ' ' }) {
		return false
	}
	_, rest := cut(scan(value+" ;"), ";")
	return len(rest) == 1 && rest[0].offset > len(value)
}

var (
	hexValue     = regexp.MustCompile(`^(?i:0?x([0-9a-f][0-9a-f_]*)|x"([0-9a-f][0-9a-f_]*)")$`)
	decimalValue = regexp.MustCompile(`^-?[0-9]+$`)
	bitsValue    = regexp.MustCompile(`^[01UXZWLH-]+$`)
)

// literal returns a value as VHDL. It puts back the quotes that a shell takes off,
// and spells a number as the generic's type needs it.
func (d *design) literal(value string, subtype []token) string {
	base, endsAtZero := d.baseType(subtype)
	if base == "string" && !strings.HasPrefix(value, `"`) {
		return `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
	}
	value = strings.TrimSpace(value)
	hex := hexValue.FindStringSubmatch(value)
	if slices.Contains(vectorTypes, base) {
		return vectorLiteral(value, endsAtZero)
	}
	switch base {
	case "std_logic", "std_ulogic", "bit", "character":
		if len(value) == 1 {
			return "'" + value + "'"
		}
	case "boolean":
		if value == "0" || value == "1" {
			return fmt.Sprint(value == "1")
		}
	case "real":
		if decimalValue.MatchString(value) {
			return value + ".0"
		}
	case "integer", "natural", "positive":
		if hex != nil {
			return "16#" + hex[1] + hex[2] + "#"
		}
	}
	if hex != nil && value[0] == '0' {
		return "16#" + hex[1] + "#"
	}
	return value
}

// vectorLiteral takes zeros and ones as bits. Any other number fills a vector of
// any length, if its indexes are the powers of two.
func vectorLiteral(value string, endsAtZero bool) string {
	hex := hexValue.FindStringSubmatch(value)
	number, isNumber := new(big.Int).SetString(value, 10)
	if hex != nil && value[0] == '0' {
		number, isNumber = new(big.Int).SetString(strings.ReplaceAll(hex[1], "_", ""), 16)
	}
	switch {
	case bitsValue.MatchString(value) && (len(value) > 1 || !isNumber || !endsAtZero):
		return `"` + value + `"`
	case isNumber && endsAtZero && number.Sign() >= 0:
		ones := ""
		for i := range number.BitLen() {
			if number.Bit(i) == 1 {
				ones += fmt.Sprintf("%d => '1', ", i)
			}
		}
		return "(" + ones + "others => '0')"
	case hex != nil:
		return `x"` + hex[1] + hex[2] + `"`
	}
	return value
}

// baseType follows the subtypes that the files declare to a type's name, and reports
// whether a constraint on the way ends in "downto 0".
func (d *design) baseType(subtype []token) (name string, endsAtZero bool) {
	var seen []string
	for {
		mark, constraint := cut(subtype, "(", "range")
		if len(mark) == 0 || slices.Contains(seen, mark[len(mark)-1].key) {
			return name, endsAtZero
		}
		name = mark[len(mark)-1].key
		seen = append(seen, name)
		endsAtZero = endsAtZero || strings.HasSuffix(strings.ToLower(text.WithoutSpace(spell(constraint))), "downto0)")
		subtype = d.subtypes[name]
	}
}
