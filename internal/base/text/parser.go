package text

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// Parser makes a value of what was typed in one place.
type Parser[T any] func(string) (T, error)

// Where adds a test of the value.
func (parse Parser[T]) Where(test func(T) error) Parser[T] {
	return func(s string) (T, error) {
		v, err := parse(s)
		if err != nil {
			return v, err
		}
		return v, test(v)
	}
}

// WholeIn is Uint within limits, which are not negative.
func WholeIn[T int | uint8 | uint16](least, most T) Parser[T] {
	return func(s string) (T, error) {
		v, err := Uint(s, 64)
		if err != nil || v < uint64(least) || v > uint64(most) {
			return 0, fmt.Errorf("%s is not a whole number from %d to %d", Quote(s), least, most)
		}
		return T(v), nil
	}
}

// RateIn is Rate within limits.
func RateIn(least, most uint64) Parser[uint64] {
	return func(s string) (uint64, error) {
		v, err := Rate(s)
		if err == nil && (v < least || v > most) {
			return 0, fmt.Errorf("%s is not %s from %s to %s", Quote(s), rates.name, withPrefix(least), withPrefix(most))
		}
		return v, err
	}
}

// withPrefix spells v with the largest decimal prefix that leaves it whole.
func withPrefix(v uint64) string {
	prefix := ""
	for _, larger := range []string{"k", "M", "G", "T"} {
		if v == 0 || v%1000 != 0 {
			break
		}
		v /= 1000
		prefix = larger
	}
	return fmt.Sprint(v, prefix)
}

// SizeIn is Size within limits, which are not negative.
func SizeIn(least, most int) Parser[int] {
	return func(s string) (int, error) {
		v, err := Size(s)
		if err == nil && (v < uint64(least) || v > uint64(most)) {
			return 0, fmt.Errorf("%s is not %s from %d to %d", Quote(s), sizes.name, least, most)
		}
		return int(v), err
	}
}

// DurationIn is Duration within limits.
func DurationIn(least, most time.Duration) Parser[time.Duration] {
	return func(s string) (time.Duration, error) {
		d, err := Duration(s)
		if err == nil && (d < least || d > most) {
			return 0, fmt.Errorf("%s is not a time from %v to %v", Quote(s), least, most)
		}
		return d, err
	}
}

// OneOf takes one of the words, which are lower case and may be typed in any case.
func OneOf[T any](words map[string]T) Parser[T] {
	return func(s string) (T, error) {
		v, ok := words[fold(s)]
		if !ok {
			return v, fmt.Errorf("%s is not one of %s", Quote(s), strings.Join(slices.Sorted(maps.Keys(words)), ", "))
		}
		return v, nil
	}
}

// ByName is OneOf for values that know their own words.
func ByName[T fmt.Stringer](values ...T) Parser[T] {
	words := map[string]T{}
	for _, v := range values {
		words[v.String()] = v
	}
	return OneOf(words)
}
