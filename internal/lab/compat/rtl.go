package compat

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/goccy/go-yaml"
)

// These read the assembly that Icarus writes. Verilator has no such output that is the same in
// all the versions that Perigee supports.
var (
	portLine      = regexp.MustCompile(`(?m)^\s+\.port_info \d+ /(\w+) (\d+) "(\w+)"`)
	parameterLine = regexp.MustCompile(`(?m)^\S+ \.param/\w+ "(\w+)" 0 \d+ \d+, (.*);`) // 1 is a localparam
	binaryValue   = regexp.MustCompile(`^\+?C4<([01]+)>$`)
	nextScope     = regexp.MustCompile(`(?m)^S_\w+ \.scope `)
)

// addModule adds the ports and parameters of a compiled top module, under a label.
func (s surface) addModule(label, top, assembly string) error {
	_, scope, found := strings.Cut(assembly, fmt.Sprintf(".scope module, %q %q", top, top))
	if !found {
		return fmt.Errorf("the output of Icarus has no module %s", top)
	}
	scope = nextScope.Split(scope, 2)[0]
	s[label] = fact{}
	for _, match := range portLine.FindAllStringSubmatch(scope, -1) {
		direction, width, name := strings.ToLower(match[1]), match[2], match[3]
		s["port "+name+" of "+label] = fact{
			Value: fmt.Sprintf("an %s of width %s", direction, width), Required: direction != "output", Owner: label,
		}
	}
	for _, match := range parameterLine.FindAllStringSubmatch(scope, -1) {
		name, value := match[1], match[2]
		s["parameter "+name+" of "+label] = fact{Value: decimal(value)}
	}
	return nil
}

func decimal(value string) string {
	bits := binaryValue.FindStringSubmatch(value)
	if bits == nil {
		return value
	}
	number, _ := new(big.Int).SetString(bits[1], 2) // the pattern admits only binary digits
	return number.String()
}

// core is what others' flows use of a FuseSoC core file.
type core struct {
	Name    string
	Targets map[string]struct {
		Toplevel   string
		Parameters []string
	}
}

func parseCore(text []byte) (c core, err error) {
	err = yaml.Unmarshal(text, &c)
	return c, err
}

func (s surface) addCore(c core) {
	s["the FuseSoC core's name"] = fact{Value: c.Name}
	for name, target := range c.Targets {
		label := "the FuseSoC target " + name
		s[label] = fact{Value: fmt.Sprintf("for the top %q", target.Toplevel)}
		for _, parameter := range target.Parameters {
			s["parameter "+parameter+" of "+label] = fact{}
		}
	}
}
