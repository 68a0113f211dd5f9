package main

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// whole is a flag read by text.Uint. pflag's own would take 010 for eight.
type whole[T int | uint64] struct {
	value *T
	bits  int
}

func (w whole[T]) Type() string   { return "N" }
func (w whole[T]) String() string { return fmt.Sprint(*w.value) }

func (w whole[T]) Set(s string) error {
	v, err := text.Uint(s, w.bits)
	*w.value = T(v)
	return err
}

// quantity is a flag that holds a rate, a size or a time.
type quantity[T int | uint64 | time.Duration] struct {
	value   *T
	parse   text.Parser[T]
	spelled string
}

// newQuantity takes the default as the help shows it. An empty one leaves the value as it is.
func newQuantity[T int | uint64 | time.Duration](value *T, parse text.Parser[T], byDefault string) *quantity[T] {
	q := &quantity[T]{value: value, parse: parse}
	if byDefault != "" {
		if err := q.Set(byDefault); err != nil {
			panic(err)
		}
	}
	return q
}

func (*quantity[T]) Type() string     { return "quantity" }
func (q *quantity[T]) String() string { return q.spelled }

func (q *quantity[T]) Set(s string) error {
	v, err := q.parse(s)
	if err != nil {
		return err
	}
	*q.value = v
	q.spelled = s
	return nil
}

// ltpMTU reads --mtu. That flag was released taking Go's integers, in which 01400 is octal, so
// those keep their meaning. The engine checks the range.
func ltpMTU(s string) (int, error) {
	v, err := strconv.ParseInt(s, 0, strconv.IntSize)
	if err == nil {
		return int(v), nil
	}
	return text.SizeIn(0, math.MaxInt)(s)
}
