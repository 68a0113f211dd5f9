package main

import "github.com/perigee-hdl/perigee/internal/base/text"

// quantity is a flag's number, which may have a decimal or a binary prefix.
type quantity struct {
	text  string
	value uint64
}

func (q *quantity) Set(s string) error {
	v, err := text.Quantity(s)
	if err == nil {
		q.text, q.value = s, v
	}
	return err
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
