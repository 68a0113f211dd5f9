package text

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"time"
)

// This file is the grammar of every rate, size and time that a user types, in a flag, a file
// or a device's URI. A place may narrow the range, but has no spelling of its own.

// Rate returns the bits a second that s spells: a number, then perhaps a prefix, then perhaps
// bit/s, b/s, bps or bit. The rest is as for Size.
func Rate(s string) (uint64, error) {
	if octetsASecond.MatchString(s) {
		return 0, rates.refuse(s, errors.New("a capital B means octets, so multiply by 8"))
	}
	return rates.read(s)
}

// Size returns the octets that s spells: a number, then perhaps a prefix, then perhaps B.
// The prefixes are k, M, G and T for powers of 1000, and Ki, Mi, Gi and Ti for powers of 1024.
// The number may have a fraction if the result is whole. A number in hex, after 0x, stands
// alone. Letter case and white space mean nothing, and the result is below 2^63.
func Size(s string) (uint64, error) { return sizes.read(s) }

// Duration returns the time that s spells as in Go, such as 1.5s or 1h30m. Letter case and white
// space mean nothing. Only 0 needs no unit, and the time may be negative.
func Duration(s string) (time.Duration, error) {
	folded := fold(s)
	d, err := time.ParseDuration(folded)
	switch {
	case err == nil:
		return d, nil
	case durationForm.MatchString(folded):
		return 0, fmt.Errorf("%s is too long a time; the limit is 292 years", Quote(s))
	}
	return 0, fmt.Errorf("%s is not a time with a unit (ns, us, ms, s, m or h), such as 250us, 1.5s or 1h30m", Quote(s))
}

// fold drops letter case and white space. It goes by way of the capitals for the letters
// that have two small forms, as micro does.
func fold(s string) string { return strings.ToLower(strings.ToUpper(WithoutSpace(s))) }

// measure is a kind of quantity.
type measure struct {
	name     string
	units    []string
	examples string
}

var (
	rates = measure{"a rate in bits a second", []string{"bit/s", "b/s", "bps", "bit"}, "9600, 512k or 20Mbps"}
	sizes = measure{"a size in octets", []string{"B"}, "1500, 64k or 8MiB"}

	prefixes = map[string]int64{
		"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12,
		"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
	}

	quantityForm = regexp.MustCompile(`^0*(\d*\.?\d+)([kmgt]i?)?([a-z/]*)$`)
	durationForm = regexp.MustCompile(`^[-+]?((\d+\.?\d*|\.\d+)([nuμm]?s|m|h))+$`)

	// octetsASecond catches a rate such as 20MB/s, which would be taken for an eighth of itself.
	octetsASecond = regexp.MustCompile(`B\s*(/|ps)`)
)

const (
	quantityBits = 63
	maxNumberLen = 81 // characters; exact arithmetic on a far longer number would be slow
)

func (m measure) read(s string) (uint64, error) {
	v, err := m.value(fold(s))
	if err != nil {
		return 0, m.refuse(s, err)
	}
	return v, nil
}

func (m measure) refuse(s string, cause error) error {
	return fmt.Errorf("%s is not %s, such as %s: %w", Quote(s), m.name, m.examples, cause)
}

func (m measure) value(folded string) (uint64, error) {
	if strings.HasPrefix(folded, "0x") { // the B of a unit would be one more digit
		v, err := Uint(folded, quantityBits)
		if err != nil {
			return 0, errors.New("a number in hex must be below 2^63, with no prefix or unit")
		}
		return v, nil
	}
	parts := quantityForm.FindStringSubmatch(folded)
	if parts == nil {
		return 0, errors.New("it must be a number, with no sign, comma or exponent")
	}
	number, prefix, unit := parts[1], parts[2], parts[3]
	if !m.hasUnit(unit) {
		return 0, fmt.Errorf("only a prefix (k, M, G, T, Ki, Mi, Gi, Ti) and a unit (%s) may follow the number", strings.Join(m.units, ", "))
	}
	return multiply(number, prefixes[prefix])
}

func (m measure) hasUnit(unit string) bool {
	return unit == "" || slices.ContainsFunc(m.units, func(u string) bool { return strings.EqualFold(u, unit) })
}

// multiply is exact, where floating point would make 4.1M one less than it is.
func multiply(decimal string, factor int64) (uint64, error) {
	if len(decimal) > maxNumberLen {
		return 0, errors.New("it has too many digits")
	}
	v, _ := new(big.Rat).SetString(decimal) // its form has been checked
	v.Mul(v, big.NewRat(factor, 1))
	switch {
	case !v.IsInt():
		return 0, errors.New("it must come to a whole number")
	case v.Num().BitLen() > quantityBits:
		return 0, errors.New("it must be below 2^63")
	}
	return v.Num().Uint64(), nil
}
