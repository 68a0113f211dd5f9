package usercore

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// A param is a parameter of the top module. Its value is one Verilog literal.
type param struct {
	name, value string
	optional    bool // the core need not have it
}

var (
	identifier = regexp.MustCompile(`^[A-Za-z_][\w$]*$`)
	literal    = regexp.MustCompile(`^(-?\d+(\.\d+)?|\d*'[sS]?([bB][01_]+|[oO][0-7_]+|[dD][\d_]+|[hH][[:xdigit:]_]+)|"[ !#-\[\]-~]*")$`)
)

// parseParams reads NAME=VALUE. The last value of a name is the one that counts.
func parseParams(written []string) (params []param, _ error) {
	for _, s := range written {
		name, value, _ := strings.Cut(s, "=")
		if n, err := text.Uint(value, 64); err == nil {
			value = strconv.FormatUint(n, 10)
			if n > math.MaxInt32 {
				value = fmt.Sprintf("64'h%x", n)
			}
		}
		if !identifier.MatchString(name) || !literal.MatchString(value) {
			return nil, fmt.Errorf(`the parameter %s is not NAME=VALUE, with a value such as 12, 0x1f, 8'hff or "text" in double quotes`, text.Quote(s))
		}
		params = append(without(params, name), param{name: name, value: value})
	}
	return params, nil
}

func without(params []param, names ...string) []param {
	return slices.DeleteFunc(slices.Clone(params), func(p param) bool { return slices.Contains(names, p.name) })
}

// settle returns a number that both the model and the core must know. It may be given
// as a parameter, or in another way, where zero is not given.
func settle(params []param, name string, other int, otherName string) (int, error) {
	i := slices.IndexFunc(params, func(p param) bool { return p.name == name })
	if i < 0 {
		return other, nil
	}
	n, err := strconv.Atoi(params[i].value)
	switch {
	case err != nil || n < 1:
		return 0, fmt.Errorf("the parameter %s is %s; the model needs it as a plain number above zero", name, params[i].value)
	case other != 0 && other != n:
		return 0, fmt.Errorf("the parameter %s is %d, but %s is %d", name, n, otherName, other)
	}
	return n, nil
}
