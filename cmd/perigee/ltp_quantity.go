package main

import (
	"errors"
	"math/big"
	"regexp"
)

// quantity is a flag's number, which may have a decimal or a binary prefix.
type quantity struct {
	text  string
	value uint64
}

var (
	quantityForm = regexp.MustCompile(`^(\d+(?:\.\d+)?)([a-zA-Z]*)$`)
	prefixes     = map[string]int64{
		"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12,
		"Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30, "Ti": 1 << 40,
	}
)

func (q *quantity) Set(text string) error {
	parts := quantityForm.FindStringSubmatch(text)
	if parts == nil || prefixes[parts[2]] == 0 {
		return errors.New("it must be a number, with k, M, G, T, Ki, Mi, Gi, Ti or nothing after it")
	}
	v, _ := new(big.Rat).SetString(parts[1]) // its form has been checked
	if v.Mul(v, big.NewRat(prefixes[parts[2]], 1)); !v.IsInt() || !v.Num().IsInt64() {
		return errors.New("it must come to a whole number below 2^63")
	}
	q.text, q.value = text, v.Num().Uint64()
	return nil
}

func (q *quantity) String() string { return q.text }

func (*quantity) Type() string { return "quantity" }

// or returns the value if the flag was given or has a default.
func (q *quantity) or(otherwise uint64) uint64 {
	if q.text == "" {
		return otherwise
	}
	return q.value
}
