// Package text reads what people type: octets in hex, numbers and quantities.
package text

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Hex returns the octets that s spells, in either letter case. White space,
// colons and commas may part them into groups. Each group may start with 0x, and
// must hold whole octets.
func Hex(s string) ([]byte, error) {
	if b, err := hex.DecodeString(s); err == nil {
		return b, nil
	}
	b := make([]byte, 0, len(s)/2)
	var (
		place, start, digits int  // in characters, from 1; the last two of the current group
		prefixed             bool // the group began with 0x
		high                 byte
	)
	for _, c := range s + " " {
		place++
		if unicode.IsSpace(c) || c == ':' || c == ',' {
			if digits%2 == 1 {
				return nil, fmt.Errorf("the group at character %d has an odd number of hex digits (%d); an octet takes two", start, digits)
			}
			if prefixed && digits == 0 {
				return nil, fmt.Errorf("no digits follow the 0x at character %d", start)
			}
			start, digits, prefixed = 0, 0, false
			continue
		}
		if start == 0 {
			start = place
		}
		value, ok := nibble(c)
		switch {
		case (c == 'x' || c == 'X') && digits == 1 && high == 0 && !prefixed:
			digits, prefixed = 0, true
		case !ok:
			return nil, fmt.Errorf("%q at character %d is not a hex digit", c, place)
		case digits%2 == 0:
			high, digits = value, digits+1
		default:
			b, digits = append(b, high<<4|value), digits+1
		}
	}
	return b, nil
}

func nibble(c rune) (byte, bool) {
	switch {
	case '0' <= c && c <= '9':
		return byte(c - '0'), true
	case 'a' <= c && c <= 'f':
		return byte(c - 'a' + 10), true
	case 'A' <= c && c <= 'F':
		return byte(c - 'A' + 10), true
	}
	return 0, false
}

// Uint returns the whole number that s spells in decimal, or in hex after 0x. A
// leading zero does not mean octal. The number must fit in bits, from 1 to 64.
func Uint(s string, bits int) (uint64, error) {
	s = strings.TrimSpace(s)
	digits, base := s, 10
	if strings.HasPrefix(s, "0x") || strings.HasPrefix(s, "0X") {
		digits, base = s[2:], 16
	}
	v, err := strconv.ParseUint(digits, base, bits)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is too large; the limit is %d (%d bits)", Quote(s), uint64(math.MaxUint64)>>(64-bits), bits)
	case err != nil:
		return 0, fmt.Errorf("%s is not a whole number from 0 up, in decimal or in hex after 0x", Quote(s))
	}
	return v, nil
}

// Unsigned is Uint for any number that fits in T.
func Unsigned[T uint8 | uint16 | uint32 | uint64](s string) (T, error) {
	largest := ^T(0)
	v, err := Uint(s, bits.Len64(uint64(largest)))
	return T(v), err
}

// Count is Uint for any number that fits in an int on every machine.
func Count(s string) (int, error) {
	v, err := Uint(s, 31)
	return int(v), err
}

// Bool accepts true, yes and on, and false, no and off, in any letter case.
func Bool(s string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("%s is neither true nor false", Quote(s))
}

// WithoutSpace returns s with all white space taken out.
func WithoutSpace(s string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsSpace(c) {
			return -1
		}
		return c
	}, s)
}

// Quote returns s in quotes for a message, cut short if it is long.
func Quote(s string) string {
	const longest = 48
	if utf8.RuneCountInString(s) <= longest {
		return strconv.Quote(s)
	}
	return fmt.Sprintf("%.*q...", longest, s)
}
