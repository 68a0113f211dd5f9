package elaborate

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// A param is a parameter, whose value is one Verilog literal, or a generic.
type param struct {
	name, value string
	optional    bool // the core need not have it
}

var (
	identifier = regexp.MustCompile(`^[A-Za-z_][\w$]*$`)
	paramName  = regexp.MustCompile(`^([A-Za-z_][\w$]*\.)?[A-Za-z_][\w$]*$`)
	literal    = regexp.MustCompile(`^(-?\d+(\.\d+)?|\d*'[sS]?([bB][01_]+|[oO][0-7_]+|[dD][\d_]+|[hH][[:xdigit:]_]+)|"[ !#-\[\]-~]*")$`)
)

// parseParams reads NAME=VALUE. The last value of a name is the one that counts.
func parseParams(written []string) (params []param, _ error) {
	for _, s := range written {
		name, value, _ := strings.Cut(s, "=")
		value = verilogNumber(value)
		if !paramName.MatchString(name) || !literal.MatchString(value) {
			return nil, fmt.Errorf(`the parameter %s is not NAME=VALUE, with a value such as 12, 0x1f, 8'hff or "text" in double quotes`, text.Quote(s))
		}
		params = append(without(params, name), param{name: name, value: value})
	}
	return params, nil
}

// verilogNumber rewrites a whole number as Verilog writes it, and leaves any other value.
func verilogNumber(value string) string {
	n, err := text.Uint(value, 64)
	switch {
	case err != nil:
		return value
	case n > math.MaxInt32:
		return fmt.Sprintf("64'h%x", n)
	}
	return strconv.FormatUint(n, 10)
}

func without(params []param, name string) []param {
	return slices.DeleteFunc(slices.Clone(params), func(p param) bool { return p.name == name })
}

// withOffered adds, as optional, each offered parameter that is not there already.
func withOffered(params, offered []param) []param {
	for _, o := range offered {
		if !slices.ContainsFunc(params, func(p param) bool { return p.name == o.name }) {
			o.optional = true
			params = append(params, o)
		}
	}
	return params
}

// Number returns a parameter that both the model and the core must know, such as DATA_W.
func Number(params []string, name string) (value int, given bool, err error) {
	for _, s := range slices.Backward(params) {
		written, found := strings.CutPrefix(s, name+"=")
		if !found {
			continue
		}
		written = verilogNumber(written)
		value, err = strconv.Atoi(written)
		if err != nil || value < 1 {
			return 0, true, fmt.Errorf("the parameter %s is %s; the model needs it as a plain number above zero", name, written)
		}
		return value, true, nil
	}
	return 0, false, nil
}
