package text

import (
	"errors"
	"math/big"
	"regexp"
)

var (
	quantityForm = regexp.MustCompile(`^(\d{1,40}(?:\.\d{1,40})?)([a-zA-Z]*)$`)
	prefixes     = map[string]int64{
		"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12,
		"Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30, "Ti": 1 << 40,
	}
)

// Quantity returns the whole number that s spells with a decimal or a binary prefix, such as
// 1.5M or 64Ki.
func Quantity(s string) (uint64, error) {
	parts := quantityForm.FindStringSubmatch(s)
	if parts == nil || prefixes[parts[2]] == 0 {
		return 0, errors.New("it must be a number, with k, M, G, T, Ki, Mi, Gi, Ti or nothing after it")
	}
	v, _ := new(big.Rat).SetString(parts[1]) // its form has been checked
	if v.Mul(v, big.NewRat(prefixes[parts[2]], 1)); !v.IsInt() || !v.Num().IsInt64() {
		return 0, errors.New("it must come to a whole number below 2^63")
	}
	return v.Num().Uint64(), nil
}
